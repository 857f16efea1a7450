import { randomBytes } from "node:crypto";
import type { DirectCall } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError } from "@inverta/call";
import type { Link } from "@inverta/client/transport";
import { startSpan, traceparentOf } from "@inverta/service";
import { SpanKind } from "@opentelemetry/api";
import { countCall } from "../metrics.ts";
import { endCallSpan } from "../spans.ts";
import type { DataFrame } from "./data-frame.ts";

export interface AdabasUser {
  readonly link: Pick<Link, "names" | "send">;
  /** Backs out what is open. */
  end(): void;
}

/** ADATCP has no trace context, so the gateway samples. This tells the nucleus not to sample again. */
const unsampled = `00-${randomBytes(16).toString("hex")}-${randomBytes(8).toString("hex")}-00`;
const serverSpan = { kind: SpanKind.SERVER };

/** Runs a frame's call, and gives the frame that answers it. */
export async function forwardCall(
  { link }: AdabasUser,
  database: number,
  frame: DataFrame,
  id: Buffer,
): Promise<Buffer> {
  let call: DirectCall;
  try {
    call = frame.toCall();
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    countCall(error.response);
    return frame.refusal(id, error);
  }
  const { command } = frame;
  const span = startSpan("ADATCP call", serverSpan);
  call.traceparent = traceparentOf(span) ?? unsampled;
  const { raw, controlBlock, message } = await link.send(database, call, command);
  const { response = Response.connectionLost, subcode = 0 } = controlBlock ?? {};
  countCall(response);
  if (span) endCallSpan(span, "ADATCP", { database, file: frame.file, command, response });
  return raw ? frame.reply(id, raw) : frame.refusal(id, new ResponseError(response, message, { subcode }));
}
