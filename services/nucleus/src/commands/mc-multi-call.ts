import {
  type AcbBuffers,
  answerAcb,
  Response,
  ResponseError,
  readSubcommands,
  type Subcommand,
  wipeAcbSecrets,
} from "@inverta/call";
import type { Call, Outcome } from "@inverta/call-server";
import { blockOutput, callFromAcb, receivedWithAcb } from "@inverta/call-server";
import { type ByteString, quoteInput, toByteString } from "@inverta/encoding";
import { account } from "../calls/accounting.ts";
import { CallContext } from "../calls/call-context.ts";
import { checkCall, clearance } from "../calls/call-rules.ts";
import type { Command } from "./command-table.ts";

/** As much as the two-byte offsets reach. */
const bufferBytesMax = 0xffff;
const excluded = new Set(["OP", "CL", "BT", "MC"]);
/** These cost the transaction, so they become the response of the MC itself. */
const fatalResponses = new Set<number>([Response.backedOut, Response.databaseNotActive, Response.ioError]);

/** MC: runs the ACBs in the record buffer, up to the first response other than 0. */
export async function multiCall(context: CallContext, commands: ReadonlyMap<string, Command>): Promise<void> {
  const { call, nucleus, result } = context;
  const buffers = buffersOf(call);
  const subcommands = readSubcommands(buffers, call.isnQuantity, call.encoding);
  checkSequence(subcommands);

  let stop: ResponseError | undefined;
  for (const [index, subcommand] of subcommands.entries()) {
    const { block, parts, offset, input } = subcommand;
    context.proceed();
    const outcome = await run(context, subcommand, commands.get(input.command));
    answerAcb(block, blockOutput(outcome), { architecture: call.encoding, edition: nucleus.edition }).copy(
      block,
    );
    const { R, I } = receivedWithAcb(outcome.result, call.encoding);
    parts.R.write(R, "latin1");
    parts.I.write(I, "latin1");
    if (!outcome.failure) continue;
    const { response, message, field } = outcome.failure;
    const cause = `subcommand ${index + 1} got response ${response}: ${message}`;
    stop = new ResponseError(Response.subcommandFailed, cause, {
      subcode: index + 1,
      buffer: "R",
      offset,
      field,
    });
    for (const skipped of subcommands.slice(index + 1)) wipeAcbSecrets(skipped.block, call.encoding);
    break;
  }
  result.records = [toByteString(buffers.R)];
  result.isnBuffer = toByteString(buffers.I);
  if (stop) throw stop;
}

/** Parts that are only received need not have been sent. */
function buffersOf({ bufferSets: [set], search, values, isns, isnBufferSize }: Call): AcbBuffers<Buffer> {
  const copy = (bytes: ByteString, size = bytes.length): Buffer => {
    const buffer = Buffer.alloc(Math.min(size, bufferBytesMax));
    buffer.write(bytes, "latin1");
    return buffer;
  };
  return {
    F: copy(set.format),
    R: copy(set.record, set.recordSize),
    S: copy(search),
    V: copy(values),
    I: copy(isns, isnBufferSize),
  };
}

function checkSequence(subcommands: readonly Subcommand[]): void {
  for (const [index, { input, offset }] of subcommands.entries()) {
    const early = input.command === "ET" && index < subcommands.length - 1;
    if (!early && !excluded.has(input.command)) continue;
    const message = `subcommand ${index + 1} is ${input.command}, which ${early ? "must come last in" : "cannot be part of"} an MC`;
    throw new ResponseError(Response.invalidCommand, message, { subcode: 22, buffer: "R", offset });
  }
}

async function run(
  outer: CallContext,
  subcommand: Subcommand,
  command: Command | undefined,
): Promise<Outcome> {
  const { nucleus, session } = outer;
  const call = callFromAcb(subcommand, subcommand.parts, outer.call.encoding, outer.call.traceparent);
  // It has not travelled or queued by itself.
  const arrival = { ...outer.arrival, timeMs: Number.POSITIVE_INFINITY, routeMicros: 0 };
  const context = new CallContext(nucleus, session, call, command, arrival);
  context.thread = outer.thread;
  context.traceparent = outer.traceparent;
  let failure: ResponseError | undefined;
  try {
    const runnable = admit(context);
    await clearance(context);
    await runnable.run(context);
  } catch (error) {
    if (!(error instanceof ResponseError) || fatalResponses.has(error.response)) throw error;
    failure = error;
  } finally {
    // What earlier subcommands logged is durable, so only this one's outcome can be unknown.
    outer.wroteLog = context.wroteLog;
    context.finish();
  }
  const result = failure && failure.response !== Response.partlyDone ? {} : context.result;
  const endedMs = performance.now();
  const outcome = { result, failure, durationMicros: Math.round((endedMs - context.startedMs) * 1000) };
  account(context, outcome, endedMs);
  return outcome;
}

function admit({ nucleus, session, call, command }: CallContext): Command {
  if (!command)
    throw new ResponseError(Response.invalidCommand, `there is no command ${quoteInput(call.command)}`, {
      subcode: 1,
    });
  if (call.database !== 0 && call.database !== nucleus.database)
    throw new ResponseError(
      Response.invalidCommand,
      `the MC is for database ${nucleus.database}, not ${call.database}`,
    );
  return checkCall(nucleus, session, call, command);
}
