import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { LogItem, LogItemFilter } from "@inverta/api/plog/v1/log_item";
import type { Definitions } from "@inverta/store";
import { itemsOf } from "./log-items.ts";

const PAGE_BYTES = 256 * 1024;
const ITEM_OVERHEAD_BYTES = 100;

/** The chosen items in pages, so that not even one transaction is ever decoded whole. */
export async function* printLog(
  batches: AsyncIterable<LogEntry[]>,
  filter: LogItemFilter,
  definitions: Pick<Definitions, "get">,
): AsyncGenerator<{ items: LogItem[] }> {
  for await (const entries of batches) {
    let items: LogItem[] = [];
    let bytes = 0;
    for (const entry of entries) {
      for await (const item of itemsOf(entry, filter, definitions)) {
        items.push(item);
        bytes += ITEM_OVERHEAD_BYTES + item.beforeJson.length + item.afterJson.length + item.data.length;
        if (bytes < PAGE_BYTES) continue;
        yield { items };
        [items, bytes] = [[], 0];
      }
    }
    if (items.length > 0) yield { items };
  }
}
