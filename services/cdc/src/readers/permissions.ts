import { Right } from "@inverta/api/access/v1/right";
import type { Subscription } from "@inverta/catalog";
import { bookmarkStreamOf, bookmarkSubjectOf, streamNameOf } from "@inverta/events";
import type { Caller } from "@inverta/service";
import { carriedFilesOf } from "../subscriptions/carried-files.ts";
import { wholeNameOf } from "../subscriptions/members.ts";

/** A subscription with members counts if all of them do. */
export function readableBy(caller: Caller, subscriptions: readonly Subscription[]): string[] {
  const mayRead = (each: Subscription): boolean =>
    carriedFilesOf(each).every((file) => caller.may(Right.READ, { database: each.database, file }));
  const wholes = [...Map.groupBy(subscriptions, wholeNameOf)].filter(([, members]) => members.every(mayRead));
  return [
    ...new Set([...subscriptions.filter(mayRead).map(({ name }) => name), ...wholes.map(([name]) => name)]),
  ];
}

/** All that a reader may send. The list is never empty, which NATS would take for no limit. */
export function publishableFor(subscriptions: readonly string[]): string[] {
  const subjects = subscriptions.flatMap((name) => {
    const [events, bookmarks] = [streamNameOf(name), bookmarkStreamOf(name)];
    return [
      `$JS.API.STREAM.INFO.${events}`,
      `$JS.API.CONSUMER.CREATE.${events}`,
      `$JS.API.CONSUMER.CREATE.${events}.>`,
      `$JS.API.CONSUMER.INFO.${events}.*`,
      `$JS.API.CONSUMER.DELETE.${events}.*`,
      `$JS.API.CONSUMER.MSG.NEXT.${events}.*`,
      `$JS.ACK.${events}.>`,
      `$JS.API.STREAM.INFO.${bookmarks}`,
      `$JS.API.STREAM.MSG.GET.${bookmarks}`,
      bookmarkSubjectOf(name, "*"),
    ];
  });
  return ["$JS.API.INFO", ...subjects];
}
