import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import type { LoadResponse, LoadStartSchema, UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import type { Platform } from "./platform.ts";
import { counted, withProgress } from "./progress.ts";

type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

type Step<Start> =
  | { case: "start"; value: Start }
  | { case: "data"; value: Uint8Array }
  | { case: "end"; value: { byteCount: bigint } };

export async function utilitiesOf(platform: Platform): Promise<Client<typeof UtilitiesService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/utilities"),
  ]);
  return connectTo(api.UtilitiesService, platform.address("utilities"), platform.token);
}

/** Gives `call` the messages of an upload. If reading `input` fails, that is the error, and nothing is stored. */
export function withUpload<Start, Result>(
  start: Start,
  input: Bytes,
  call: (messages: AsyncIterable<{ step: Step<Start> }>) => Promise<Result>,
): Promise<Result> {
  let byteCount = 0;
  let complete = false;
  let readFailure: unknown;
  async function* messages(): AsyncGenerator<{ step: Step<Start> }> {
    yield { step: { case: "start", value: start } };
    const chunks = (async function* (): AsyncGenerator<Uint8Array> {
      try {
        yield* input;
        complete = true;
      } catch (error) {
        readFailure = error;
      }
    })();
    for await (const value of chunks) {
      byteCount += value.length;
      yield { step: { case: "data", value } };
    }
    if (complete) yield { step: { case: "end", value: { byteCount: BigInt(byteCount) } } };
  }
  return withProgress(
    () => (complete ? "Building and checking the inverted lists…" : `Sent ${counted(byteCount, "byte")}…`),
    () => call(messages()).catch((error: unknown) => Promise.reject(readFailure ?? error)),
  );
}

export async function loadRecords(
  platform: Platform,
  start: MessageInitShape<typeof LoadStartSchema>,
  input: Bytes,
): Promise<LoadResponse> {
  const utilities = await utilitiesOf(platform);
  return withUpload(start, input, (messages) => utilities.load(messages));
}
