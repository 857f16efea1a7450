import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import type {
  LoadRequestSchema,
  LoadResponse,
  Names,
  UtilitiesService,
} from "@inverta/api/utilities/v1/utilities";
import type { Platform } from "./platform.ts";
import { counted, withProgress } from "./progress.ts";

export async function utilitiesOf(platform: Platform): Promise<Client<typeof UtilitiesService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/utilities"),
  ]);
  return connectTo(api.UtilitiesService, platform.address("utilities"), platform.token);
}

/** Loads JSON lines. If reading `input` fails, that is the error, and nothing is stored. */
export async function loadRecords(
  platform: Platform,
  target: { database: number; file: number; names?: Names },
  input: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<LoadResponse> {
  const utilities = await utilitiesOf(platform);
  let byteCount = 0;
  let complete = false;
  let readFailure: unknown;
  async function* upload(): AsyncGenerator<MessageInitShape<typeof LoadRequestSchema>> {
    yield { step: { case: "start", value: target } };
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
    () => utilities.load(upload()).catch((error: unknown) => Promise.reject(readFailure ?? error)),
  );
}
