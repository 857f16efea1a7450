import type { Client, ClientOptions } from "./api/client.ts";
import { invalidInput } from "./failures.ts";
import { Descriptions } from "./records/descriptions.ts";
import { Conversation } from "./session/conversation.ts";
import { defaultNames, withNames } from "./session/names.ts";
import { ClientSession } from "./session/session.ts";
import { NucleusDirectory } from "./transport/directory.ts";
import { Link } from "./transport/link.ts";
import { localPlatform, localPlatformAt } from "./transport/local-platform.ts";
import { uint32Max, wholeNumber } from "./transport/messages.ts";
import { checkCredentials, peerAt } from "./transport/peer.ts";
import { Streams } from "./transport/streams.ts";

/** Connects at the first call, and again whenever the connection has been lost. */
export function connect(options: ClientOptions = {}): Client {
  const { address, home, reconnectMs = 60_000, names } = options;
  checkCredentials(options);
  const addresses =
    address === undefined
      ? undefined
      : String(address)
          .split(",")
          .map((each) => each.trim());
  if (addresses?.some((each) => !/^[^\s/]+:\d{1,5}$/.test(each)))
    throw invalidInput("the address must be host:port, as in the grpc endpoint of inverta status");
  wholeNumber(reconnectMs, "reconnectMs");
  const clientNames = withNames(defaultNames(), names);
  const streams = new Streams(
    new NucleusDirectory(() => {
      if (addresses) return addresses.map((each) => peerAt(each, options, localPlatformAt(each, home)));
      const local = localPlatform(home);
      return [peerAt(local.endpoints.grpc, options, local)];
    }, options.gateway),
  );
  const descriptions = new Descriptions(streams);
  const close = (): Promise<void> => streams.close();
  let sessions = 0;
  return {
    session({ database, userId, names: own } = {}) {
      if (userId !== undefined && !/^[!-~]{1,8}$/.test(userId))
        throw invalidInput("a userId has 1 to 8 printable ASCII characters, and no blanks");
      const link = new Link(
        streams,
        ++sessions,
        wholeNumber(database, "database", uint32Max),
        withNames(clientNames, own),
      );
      return new ClientSession(new Conversation(link, userId, reconnectMs), descriptions);
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
