// Judges a stream by what the users saw. It shares no code with the publisher or the consumer.
import { isDeepStrictEqual } from "node:util";
import type { Commit, Row } from "./workload.ts";

export interface Event {
  op: string;
  before: Row | null;
  after: Row | null;
  source: { isn: number; position: string; index: number; user: string | null };
  transaction: { id: string; place: number; count: number };
}

export type Message = Event | { notice: string; cause?: string };

export interface Evidence {
  /** The file when the subscription began, and after the last commit. */
  first: Row[];
  last: Row[];
  commits: Commit[];
  messages: Message[];
}

type Table = Map<number, Row>;

function check(holds: unknown, promise: string, where: string): asserts holds {
  if (!holds) throw new Error(`${promise}: broken at ${where}`);
}

export function tableOf(rows: Row[]): Table {
  return new Map(rows.map((row) => [row.ISN, row]));
}

export function apply(table: Table, isn: number, after: Row | null): void {
  if (after) table.set(isn, after);
  else table.delete(isn);
}

/** Throws at the first promise that the stream breaks. It must have an initial state of the whole file. */
export function checkStream({ first, last, commits, messages }: Evidence): void {
  const waiting = Map.groupBy(commits, ({ user }) => user);
  /** The file by the history, and as a consumer has it who knows only the stream. */
  const [file, copy] = [tableOf(first), new Map<number, Row>()];
  let latestSentAt = 0;
  /** The last ISN of the initial state under way. */
  let reached: number | undefined;
  let initialStates = 0;
  for (const item of inTransactions(messages)) {
    if (!Array.isArray(item)) {
      const starts = item.notice === "initial-state-started";
      check(
        starts === (reached === undefined) && item.notice.startsWith("initial-state"),
        "notices",
        item.notice,
      );
      reached = starts ? 0 : undefined;
      if (starts) copy.clear();
      else
        check(
          isDeepStrictEqual(copy, file),
          "complete initial state",
          `the end of number ${++initialStates}`,
        );
      continue;
    }
    const [{ op, source, transaction }] = item;
    if (op === "r") {
      for (const {
        source: { isn },
        after,
      } of item) {
        check(reached !== undefined && isn > reached, "each record once", `ISN ${isn}`);
        check(isDeepStrictEqual(after, file.get(isn)), "record as of its position", `ISN ${isn}`);
        reached = isn;
        apply(copy, isn, after);
      }
      continue;
    }
    const commit = waiting.get(source.user ?? "")?.shift();
    const steps = item.map(({ source: { isn }, before, after }) => ({ isn, before, after }));
    check(commit && isDeepStrictEqual(steps, commit.steps), "the committed history", transaction.id);
    check(commit.answeredAt > latestSentAt, "commit order", transaction.id);
    latestSentAt = Math.max(latestSentAt, commit.sentAt);
    for (const {
      op,
      source: { isn },
      before,
      after,
    } of item) {
      check(op === (before ? (after ? "u" : "d") : "c"), "operation", transaction.id);
      check(isDeepStrictEqual(before, file.get(isn) ?? null), "before image", transaction.id);
      for (const table of [file, copy]) apply(table, isn, after);
    }
  }
  check(
    [...waiting.values()].every((left) => left.length === 0),
    "the committed history",
    "the stream's end",
  );
  check(initialStates > 0 && reached === undefined, "complete initial state", "the stream's end");
  check(isDeepStrictEqual(copy, tableOf(last)), "the file's last state", "the stream's end");
}

/** Checks that positions rise and that transactions are whole. */
export function* inTransactions(
  messages: Message[],
): Generator<[Event, ...Event[]] | Exclude<Message, Event>> {
  let open: Event[] = [];
  let previous = { position: 0, index: 0 };
  for (const [at, message] of messages.entries()) {
    const where = `message ${at + 1}`;
    if ("notice" in message) {
      check(open.length === 0, "whole transactions", where);
      yield message;
      continue;
    }
    const [position, index] = [Number(message.source.position), message.source.index];
    check(
      position > previous.position || (position === previous.position && index > previous.index),
      "order without duplicates",
      where,
    );
    previous = { position, index };
    const { id, place, count } = message.transaction;
    const [head = message, ...rest] = [...open, message];
    check(
      place === open.length + 1 && id === head.transaction.id && count === head.transaction.count,
      "whole transactions",
      where,
    );
    open = place === count ? [] : [head, ...rest];
    if (place === count) yield [head, ...rest];
  }
  check(open.length === 0, "whole transactions", "the stream's end");
}
