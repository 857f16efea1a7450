import { Code, ConnectError } from "@connectrpc/connect";
import type { TailEventsRequest } from "@inverta/api/console/v1/console";
import {
  connectNats,
  decodeMessage,
  describeNatsRefusal,
  findStream,
  isNatsRefusal,
  isPublished,
  membersKey,
  NoStreamError,
  ownerKey,
  readStream,
  referenceProblem,
  streamNameOf,
} from "@inverta/events";
import { messageOf } from "@inverta/service";
import { jetstreamManager } from "@nats-io/jetstream";
import type { User } from "./user.ts";

const RECENT_MESSAGES = 20;
const RECONNECT_MS = 5000;

/** NATS checks the user's token, as it does any reader's. */
export async function* tailEvents(
  { natsUrl, signIn, token, left }: User,
  { name }: TailEventsRequest,
): AsyncGenerator<{ sequence?: bigint; messageJson?: string }> {
  const problem = referenceProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
  try {
    await using connection = await connectNats(natsUrl, signIn.isOwner(token) ? {} : { token });
    // Connect never resumes a stream whose browser left during a write.
    left.addEventListener("abort", () => void connection.close());
    const info = await findStream(
      await jetstreamManager(connection, { checkAPI: false }),
      streamNameOf(name),
    );
    if (!info) throw new NoStreamError(`there is no subscription ${name}`);
    const members = info.config.metadata?.[membersKey];
    if (members) throw new NoStreamError(`the events of subscription ${name} are in its members: ${members}`);
    yield {};
    for await (const item of readStream(connection, {
      subscription: name,
      owner: info.config.metadata?.[ownerKey],
      afterSequence: Math.max(info.state.last_seq - RECENT_MESSAGES, 0),
      reconnectMs: RECONNECT_MS,
      signal: left,
    })) {
      if ("lost" in item || !isPublished(item.message)) continue;
      yield { sequence: BigInt(item.message.seq), messageJson: JSON.stringify(decodeMessage(item.message)) };
    }
  } catch (error) {
    if (error instanceof NoStreamError) throw new ConnectError(error.message, Code.NotFound);
    if (isNatsRefusal(error)) throw new ConnectError(describeNatsRefusal(error), Code.PermissionDenied);
    throw new ConnectError(`NATS is not answering (${messageOf(error)})`, Code.Unavailable);
  }
}
