import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import type { SubscribeRequest } from "@inverta/api/cdc/v1/subscription";
import type { Subscription, SubscriptionDefinition } from "@inverta/catalog";
import { referenceProblem } from "@inverta/events";
import { messageOf } from "@inverta/service";
import { lookUpFiles } from "../look-up.ts";
import { foreignStreamMessage } from "../publish/event-stream.ts";
import { wholeFile } from "../publish/step.ts";
import {
  checkName,
  findMembers,
  logEnd,
  type SubscriptionContext,
  startPublishing,
  streamOf,
} from "./context.ts";
import { editDefinition, editLimits, noLimits, wantedDefinition } from "./definition.ts";
import {
  isSameFile,
  type Member,
  memberNamesOf,
  ownSelections,
  planMembers,
  wholeNameOf,
} from "./members.ts";

/** Each holds a stream from plog and a window of messages. */
const SUBSCRIPTIONS_MAX = 256;

type Wanted = Member & SubscriptionDefinition & Pick<Subscription, "history" | "limits" | "keepsCopies">;

/** Returns false if it existed already. */
export async function subscribe(
  context: SubscriptionContext,
  request: SubscribeRequest,
  signal: AbortSignal,
): Promise<boolean> {
  const { catalog } = context;
  const { name, encoding, initialState: keepsCopies } = request;
  checkName(name);
  const wanted: Wanted[] = [];
  for (const member of await planMembers(catalog, request)) {
    const { history, files } = await lookUpFiles(catalog, member);
    const definition = await editDefinition(
      catalog,
      member.database,
      { selections: {}, encoding: "json" },
      files.map(({ file }) => file),
      { encoding, selections: ownSelections(member.partitioned, request.selections) },
    );
    wanted.push({
      ...member,
      ...definition,
      history,
      limits: editLimits(noLimits, request.limits),
      keepsCopies,
    });
  }
  let created = false;
  if ((await catalog.subscriptions.membersOf(name)).length === 0) {
    await checkRoomFor(context, name, wanted, signal);
    const rows = wanted.map(async (member) => {
      const at = await logEnd(catalog, member.database);
      const ranges = member.files.map(wholeFile);
      return {
        ...member,
        startPosition: at,
        requests: keepsCopies ? [{ kind: "initial-state" as const, at, ranges }] : [],
      };
    });
    created = await catalog.subscriptions.createAll(name, await Promise.all(rows));
  }
  const members = await catalog.subscriptions.membersOf(name);
  if (members.length === 0)
    throw new ConnectError(`subscription ${name} was deleted meanwhile`, Code.Aborted);
  for (const member of members) {
    const difference = differenceOf(
      member,
      wanted.find((each) => each.name === member.name),
    );
    if (difference || members.length !== wanted.length)
      throw new ConnectError(
        `subscription ${wholeNameOf(member)} already exists, ${difference ?? "and is partly deleted"}`,
        Code.AlreadyExists,
      );
  }
  await Promise.all(members.map((member) => startPublishing(context, member)));
  return created;
}

function differenceOf(subscription: Subscription, wanted: Wanted | undefined): string | undefined {
  const { database, partitioned, limits, keepsCopies } = subscription;
  const has = wantedDefinition(subscription);
  if (partitioned && !(wanted && isSameFile(partitioned, wanted.partitioned)))
    return `for the partitions that file ${partitioned.file} of database ${partitioned.database} had when it was made`;
  if (wanted?.database !== database || has.files.join() !== wanted.files.join())
    return `for file ${has.files.join(", ")} of database ${database}`;
  const textsOf = ({ selections }: SubscriptionDefinition): unknown[] =>
    has.files.map((file) => [selections[file]?.fields?.text, selections[file]?.filter?.text]);
  if (!isDeepStrictEqual(textsOf(has), textsOf(wanted))) return "with other fields or another filter";
  if (has.encoding !== wanted.encoding) return `with the encoding ${has.encoding}`;
  if (!isDeepStrictEqual(limits, wanted.limits)) return "with other limits";
  if (keepsCopies !== wanted.keepsCopies) return `${keepsCopies ? "with" : "without"} an initial state`;
  return undefined;
}

export async function unsubscribe(
  { catalog, nats, publishers }: SubscriptionContext,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  const members = await findMembers(catalog, name);
  const whole = wholeNameOf(members[0]);
  if (whole !== name)
    throw new ConnectError(
      `${name} is a member of subscription ${whole}; delete that`,
      Code.FailedPrecondition,
    );
  const refuse = (error: unknown): never => {
    const reason = error instanceof ConnectError ? error.rawMessage : messageOf(error);
    throw new ConnectError(
      `the stream of subscription ${name} cannot be deleted: ${reason}`,
      Code.Unavailable,
    );
  };
  const stream = await streamOf(nats, name, signal).catch(refuse);
  // The stream goes first: a crash in between leaves a subscription to delete again, not a stream without one.
  for (const member of members)
    await publishers.whileStopped(member, async () => {
      await stream.sibling(member.name).delete(member).catch(refuse);
      if (member.partitioned && member === members.at(-1))
        await stream.deleteMemberList(memberNamesOf(member.partitioned)).catch(refuse);
      await catalog.subscriptions.delete(member);
    });
}

export async function deleteStrayStream(
  { catalog, nats }: SubscriptionContext,
  name: string,
  signal: AbortSignal,
): Promise<void> {
  const problem = referenceProblem(name);
  if (problem) throw new ConnectError(problem, Code.InvalidArgument);
  if ((await catalog.subscriptions.list()).some((each) => [each.name, wholeNameOf(each)].includes(name)))
    throw new ConnectError(
      `subscription ${name} exists, so its stream is not stray`,
      Code.FailedPrecondition,
    );
  const stream = await streamOf(nats, name, signal);
  if (!(await stream.info())) throw new ConnectError(`NATS has no stream ${stream.name}`, Code.NotFound);
  await stream.deleteWhoeverOwns();
}

async function checkRoomFor(
  { catalog, nats }: SubscriptionContext,
  name: string,
  members: readonly Member[],
  signal: AbortSignal,
): Promise<void> {
  const count = (await catalog.subscriptions.list()).length;
  if (count + members.length > SUBSCRIPTIONS_MAX) {
    const need = members.length > 1 ? `, and this one needs ${members.length} members` : "";
    throw new ConnectError(
      `there can be ${SUBSCRIPTIONS_MAX} subscriptions, which is the limit${need}`,
      Code.ResourceExhausted,
    );
  }
  // Where NATS does not answer, the publisher makes this check later.
  if (!nats.isConnected) return;
  for (const each of new Set([name, ...members.map((member) => member.name)])) {
    const stream = await streamOf(nats, each, signal);
    // An identical call may have created both just now.
    if (
      (await stream.info().catch(() => undefined)) &&
      (await catalog.subscriptions.membersOf(name)).length === 0
    )
      throw new ConnectError(foreignStreamMessage(stream), Code.AlreadyExists);
  }
}
