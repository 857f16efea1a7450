import { nameProblem, referenceProblem } from "@inverta/events/names";
import type { AnyFiles, Consumer, ConsumerOptions, Transaction } from "./api/consumer.ts";
import { CdcValues } from "./consumer/cdc-values.ts";
import { cdcPeer, natsAccess } from "./consumer/peers.ts";
import type { Reader, ReaderSettings } from "./consumer/reader.ts";
import { invalidInput } from "./failures.ts";
import { wholeNumber } from "./transport/messages.ts";
import { checkCredentials } from "./transport/peer.ts";

/** Connects when a loop starts. A later loop under the same name, here or elsewhere, takes over from it. */
export function consume<Files = AnyFiles>(options: ConsumerOptions): Consumer<Files> {
  const { subscription, name, from = "start", acceptLoss = false, natsUrl } = options;
  const { transactionBytesMax = 256 * 1024 * 1024, reconnectMs = 60_000 } = options;
  const problem = referenceProblem(subscription) ?? nameProblem(name, "consumer");
  if (problem) throw invalidInput(problem);
  if (from !== "start" && from !== "now") throw invalidInput('from must be "start" or "now"');
  if (natsUrl !== undefined && !/^(nats|tls):\/\//.test(natsUrl))
    throw invalidInput(
      "the natsUrl must start with nats:// or tls://, as in the nats endpoint of inverta status",
    );
  checkCredentials(options);
  wholeNumber(transactionBytesMax, "transactionBytesMax");
  wholeNumber(reconnectMs, "reconnectMs");
  const values = new CdcValues(subscription, () => cdcPeer(options));
  const settings: ReaderSettings = {
    subscription,
    name,
    from,
    acceptLoss,
    transactionBytesMax,
    reconnectMs,
    values,
    nats: () => natsAccess(options),
  };
  let reader: Reader | undefined;
  let isClosed = false;
  const close = async (): Promise<void> => {
    isClosed = true;
    await reader?.close();
  };
  return {
    async *[Symbol.asyncIterator]() {
      // Programs that only issue calls need not load the NATS client.
      const { Reader } = await import("./consumer/reader.ts");
      await reader?.close();
      if (isClosed) return;
      reader = new Reader(settings);
      yield* reader.transactions() as AsyncGenerator<Transaction<Files>>;
    },
    readLarge: (file, field, value) => values.largeValue(file, field, value),
    close,
    [Symbol.asyncDispose]: close,
  };
}
