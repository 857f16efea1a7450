import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Criterion, JoinField, RecordValues } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import { onlyKey } from "../pool/section.ts";
import { forEachRecord } from "./each-record.ts";
import { Search, type SearchContext } from "./search.ts";

const joinKeysMax = 1_000_000;
const keyOverheadBytes = 64;

/** Each key looked up is a query. For more than this, reading the file is the safer bet. */
const lookedUpKeysMax = 5000;

/** Searches the coupled files, and puts the values found there in place of each coupled term. */
export async function resolveCouplings(
  criterion: Criterion,
  context: SearchContext,
  fileOf: (number: number) => FileView,
): Promise<Criterion> {
  if (criterion.kind === "and" || criterion.kind === "or") {
    const terms: Criterion[] = [];
    for (const term of criterion.terms) terms.push(await resolveCouplings(term, context, fileOf));
    return { kind: criterion.kind, terms };
  }
  if (criterion.kind !== "coupled") return criterion;
  const { own, other } = criterion;
  const file = fileOf(criterion.file);
  const isns = await new Search(file, context).find(
    await resolveCouplings(criterion.criterion, context, fileOf),
  );
  const keys = new Set<ByteString>();
  await forEachRecord(file, isns, context, (_, record) => {
    for (const key of record ? other.keysOf(record) : []) {
      if (!keys.has(key)) context.reserve?.(keyOverheadBytes + key.length);
      keys.add(key);
    }
    if (keys.size <= joinKeysMax) return;
    const message = `the search finds more than ${joinKeysMax} values of ${other.name} in file ${file.number}; narrow it`;
    throw new ResponseError(Response.listNotSorted, message, { field: other.name });
  });
  return havingAnyKey(own, keys);
}

export function havingAnyKey(
  { name, descriptor, keysOf }: JoinField,
  keys: ReadonlySet<ByteString>,
): Criterion {
  const matches = (record: RecordValues): boolean => keysOf(record).some((key) => keys.has(key));
  if (!descriptor || keys.size > lookedUpKeysMax) return { kind: "scan", name, matches };
  return { kind: "descriptor", descriptor, ranges: [...keys].sort().map(onlyKey), matches };
}
