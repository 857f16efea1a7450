import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { HistoryRange, HistoryService, OccurrenceSchema } from "@inverta/api/review/v1/history";
import type { HistorySelection, OccurrenceHead, ReportHistory } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { callerOf, OneAtATime } from "@inverta/service";
import { requireBufferRights } from "../hub/buffer-rights.ts";
import { stateOf } from "../reports/counts.ts";
import { reportKey } from "../reports/definition/names.ts";
import { nearest } from "../reports/nearest.ts";
import { tableOfCounts } from "../reports/table.ts";
import { timeRangeOf } from "../time-range.ts";
import { mergeOccurrences } from "./merge.ts";
import { occurrenceOf } from "./occurrence.ts";

const OCCURRENCES_MAX = 100_000;
const DATABASE_MAX = 65_535;

type Head = OccurrenceHead & { bytes: number };

interface Parts {
  history: ReportHistory;
  /** Stores what the running reports have handed over. */
  checkpoint(): Promise<void>;
  timeZone: string;
}

export function historyService({ history, checkpoint, timeZone }: Parts): ServiceImpl<typeof HistoryService> {
  // Merges take memory, and two changes of one range would only make each other fail.
  const turns = new OneAtATime();

  async function select(range: HistoryRange | undefined, defaultDatabase = 0): Promise<HistorySelection> {
    if (!range?.name.trim()) throw new InputError("the report's name is missing");
    if (range.database > DATABASE_MAX) throw new InputError(`database numbers run from 1 to ${DATABASE_MAX}`);
    if (!/^([0-9a-f]{12})?$/.test(range.layout)) throw new InputError("a layout is 12 hexadecimal digits");
    const times = timeRangeOf(range);
    await checkpoint();
    const key = reportKey(range.name);
    if (key.includes("\0") || (await history.heads({ key }, 1)).length === 0) {
      const names = (await history.summaries()).map(({ name }) => name);
      const hint = nearest(range.name, names);
      const other = hint ? `the nearest name with one is "${hint}"; ` : "";
      const advice = `${other}a report with the History option stores one when an interval ends or it is closed`;
      throw new ConnectError(`there is no history of ${quoteInput(range.name)}; ${advice}`, Code.NotFound);
    }
    return { key, database: range.database || defaultDatabase, layout: range.layout, ...times };
  }

  return {
    async listHistory() {
      await checkpoint();
      const histories = (await history.summaries()).map(({ since, until, bytes, ...rest }) => ({
        ...rest,
        from: since ? timestampFromDate(since) : undefined,
        to: until ? timestampFromDate(until) : undefined,
        bytes: BigInt(bytes),
      }));
      return { histories };
    },

    listOccurrences: async ({ range }) => ({
      occurrences: (await headsOf(history, await select(range))).map(occurrenceMessage),
    }),

    async *showHistory({ range, each, displayBy, limit }, context) {
      const selection = await select(range, 1);
      const all = await headsOf(history, selection);
      if (all.length === 0) {
        const reason = `the history has no occurrence for database ${selection.database} in that range`;
        throw new ConnectError(reason, Code.NotFound);
      }
      const heads = all.filter(({ layout }) => layout === all.at(-1)?.layout);
      for (const group of each ? heads.map((head) => [head]) : [heads]) {
        const { definition, plan, counts, head } = await turns.run(() => mergeOccurrences(history, group));
        requireBufferRights(callerOf(context), plan, head.database);
        const view = { database: head.database, displayBy, limit, subtotals: true, timeZone };
        // A detail report's Entries bounds its live view, not its history.
        const shown = definition.detail ? { ...plan, entries: Number.POSITIVE_INFINITY } : plan;
        const table = tableOfCounts(definition, shown, [counts], view);
        yield { table, occurrence: occurrenceMessage(head), leftOut: all.length - heads.length };
      }
    },

    async compressHistory({ range }) {
      const selection = await select(range);
      return turns.run(() =>
        history.transaction(async (inside) => {
          const groups = Map.groupBy(
            await headsOf(inside, selection),
            (head) => `${head.database} ${head.layout}`,
          );
          const occurrences = [];
          let replaced = 0;
          for (const heads of groups.values().filter(({ length }) => length > 1)) {
            const { definition, counts, head } = await mergeOccurrences(inside, heads);
            const merged = occurrenceOf(
              definition,
              stateOf(counts),
              head.since.getTime(),
              head.until.getTime(),
            );
            await inside.replace(
              heads.map(({ id }) => id),
              merged,
            );
            occurrences.push(occurrenceMessage(merged));
            replaced += heads.length;
          }
          return { replaced, occurrences };
        }),
      );
    },

    async purgeHistory({ range }) {
      const selection = await select(range);
      return { purged: await turns.run(() => history.remove(selection)) };
    },
  };
}

async function headsOf(history: ReportHistory, selection: HistorySelection): Promise<Head[]> {
  const heads = await history.heads(selection, OCCURRENCES_MAX + 1);
  if (heads.length <= OCCURRENCES_MAX) return heads;
  throw new ConnectError(
    `the range has more than ${OCCURRENCES_MAX} occurrences; narrow it`,
    Code.ResourceExhausted,
  );
}

function occurrenceMessage(head: OccurrenceHead): MessageInitShape<typeof OccurrenceSchema> {
  const { database, layout, since, until, rows, commands } = head;
  const times = { from: timestampFromDate(since), to: timestampFromDate(until) };
  return { database, layout, rows, commands: BigInt(commands), ...times };
}
