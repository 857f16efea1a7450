import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { ServiceImpl } from "@connectrpc/connect";
import {
  type AuditEntrySchema,
  type AuditService,
  type ListAuditEntriesRequest,
  Outcome,
} from "@inverta/api/access/v1/audit";
import { type AuditEntry, type AuditFilter, type AuditTrail, databaseNumberMax } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { dateOf } from "./checks.ts";

const pageEntries = 500;
const retentionDaysMax = 36_500;

const outcomes: Record<AuditEntry["outcome"], Outcome> = {
  started: Outcome.STARTED,
  done: Outcome.DONE,
  failed: Outcome.FAILED,
  refused: Outcome.REFUSED,
};

export function auditHandlers(trail: AuditTrail): ServiceImpl<typeof AuditService> {
  return {
    async *listAuditEntries(request) {
      const filter = filterOf(request);
      let last: AuditEntry | undefined;
      for (let left = request.limit || Number.POSITIVE_INFINITY; left > 0; left -= pageEntries) {
        const page = await trail.list(filter, Math.min(left, pageEntries), last);
        if (page.length > 0) yield { entries: page.map(entryMessage) };
        if (page.length < pageEntries) return;
        last = page.at(-1);
      }
    },

    getAuditRetention: async () => ({ days: await trail.retentionDays() }),

    async setAuditRetention({ days }) {
      if (days < 1 || days > retentionDaysMax)
        throw new InputError(`the retention must be from 1 to ${retentionDaysMax} days`);
      await trail.setRetentionDays(days);
      await trail.removeExpired();
      return {};
    },
  };
}

function filterOf(request: ListAuditEntriesRequest): AuditFilter {
  const { fromTime, untilTime, user, method, database } = request;
  const traceId = request.traceId.toLowerCase();
  if (!/^([\da-f]{32})?$/.test(traceId)) throw new InputError("a trace ID is 32 hex digits");
  if (/\p{Cc}/u.test(user + method)) throw new InputError("a user or a method has no control characters");
  if (database > databaseNumberMax) throw new InputError(`database numbers end with ${databaseNumberMax}`);
  const outcome = (Object.keys(outcomes) as AuditEntry["outcome"][]).find(
    (name) => outcomes[name] === request.outcome,
  );
  if (request.outcome && !outcome) throw new InputError(`there is no outcome ${request.outcome}`);
  const [since, until] = [fromTime, untilTime].map((time) => time && dateOf(time));
  return { since, until, user, method, outcome, database, traceId };
}

function entryMessage(entry: AuditEntry): MessageInitShape<typeof AuditEntrySchema> {
  const { id: _, time, endedAt, database, outcome, ...texts } = entry;
  return {
    ...texts,
    time: timestampFromDate(time),
    endTime: endedAt ? timestampFromDate(endedAt) : undefined,
    database: database ?? 0,
    outcome: outcomes[outcome],
  };
}
