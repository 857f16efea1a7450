import { create } from "@bufbuild/protobuf";
import {
  type FieldOptions,
  FieldOptionsSchema,
  type LayoutOptions,
  LayoutOptionsSchema,
} from "@inverta/api/postprocess/v1/layout";
import { InputError, quoteInput } from "@inverta/encoding";
import type { FileLayout, Naming, PeriodicGroup } from "@inverta/record";
import { type FieldHistory, fieldHistories, findField } from "./field-history.ts";
import type { Format, OutputGroup, OutputLayout, OutputNode } from "./model.ts";
import { type Planning, planField, planRepeats } from "./plan-field.ts";
import { rowSyntax } from "./row-syntax.ts";
import { placed } from "./values.ts";

export interface LayoutRequest {
  readonly format: Format;
  readonly name?: string | undefined;
  readonly database: number;
  readonly file: number;
  /** By FDT version: the current one, and that of every row. */
  readonly layouts: ReadonlyMap<number, FileLayout>;
  /** Likewise. A version without a DDM may be missing. */
  readonly namings?: ReadonlyMap<number, Naming> | undefined;
  readonly options?: LayoutOptions | undefined;
}

type Find = (name: string) => FieldHistory;

const standardUserWidth = 8;
const userWidthMax = 1024;
const noOptions = create(FieldOptionsSchema);

function selectFields(
  histories: FieldHistory[],
  find: Find,
  { fields, omit }: LayoutOptions,
): FieldHistory[] {
  const [wanted, omitted] = [new Set(fields.map(find)), new Set(omit.map(find))];
  const selected = histories.filter((history) => {
    const isIn = (set: Set<FieldHistory>): boolean =>
      [history, ...history.parents].some((one) => set.has(one));
    return history.newest.kind === "field" && (wanted.size === 0 || isIn(wanted)) && !isIn(omitted);
  });
  if (selected.length === 0) throw new InputError("the layout options leave no field to write");
  return selected;
}

/** A field may be named in two ways, as when flags add to a saved layout. The later entry wins. */
function optionsByField(find: Find, { fieldOptions }: LayoutOptions): Map<FieldHistory, FieldOptions> {
  const byField = new Map<FieldHistory, FieldOptions>();
  for (const [name, own] of Object.entries(fieldOptions)) {
    const history = find(name);
    const { kind } = history.newest;
    const forValues = own.sign || own.width > 0 || own.mask !== "" || own.escape || own.stored;
    if (kind === "group" || (kind === "periodic" && forValues))
      throw new InputError("this is a group; give the option to its members", { field: history.name });
    const stated = Object.entries(own).filter(
      ([key, value]) => value !== undefined && value !== noOptions[key as keyof FieldOptions],
    );
    byField.set(history, { ...(byField.get(history) ?? noOptions), ...Object.fromEntries(stated) });
  }
  return byField;
}

function planNodes(
  selected: FieldHistory[],
  own: Map<FieldHistory, FieldOptions>,
  planning: Planning,
): OutputNode[] {
  const nodes: OutputNode[] = [];
  const groups = new Map<FieldHistory, OutputGroup>();
  const planned = <Result>(history: FieldHistory, plan: (options: FieldOptions) => Result): Result => {
    try {
      return plan(own.get(history) ?? noOptions);
    } catch (error) {
      throw placed(error, history.name);
    }
  };
  const membersOf = (history: FieldHistory): OutputNode[] => {
    let group = groups.get(history);
    if (!group) {
      const { key, name } = history;
      const versions = history.versions as Map<number, PeriodicGroup>;
      const repeats = planned(history, (options) => planRepeats(true, options, planning));
      group = { kind: "periodic", key, name, versions, members: [], ...repeats };
      groups.set(history, group);
      nodes.push(group);
    }
    return group.members;
  };
  for (const history of selected) {
    const { newest, parents } = history;
    if (newest.kind !== "field") continue;
    const owner = parents[0]?.newest.kind === "periodic" ? membersOf(parents[0]) : nodes;
    owner.push(planned(history, (options) => planField(history, newest, options, planning)));
  }
  return nodes;
}

/** The name goes into SQL, COBOL and scripts, so it is held to what is harmless in all of them. */
function tableName({ table }: LayoutOptions, file: number): string {
  if (table === "") return `FILE_${file}`;
  if (/^[A-Za-z][\w-]{0,25}$/.test(table)) return table;
  const rule = "a letter and then up to 25 letters, digits, hyphens and underscores";
  throw new InputError(`the name of the table must be ${rule}, not ${quoteInput(table)}`);
}

/** The layout as far as definitions and options decide it. Unless it is frozen, a survey completes it. */
export function planLayout({
  format,
  database,
  file,
  layouts,
  namings,
  ...request
}: LayoutRequest): OutputLayout {
  const options = request.options ?? create(LayoutOptionsSchema);
  const newest = layouts.get(Math.max(...layouts.keys()));
  if (!newest) throw new Error(`file ${file} has no FDT version`);
  if (options.userWidth > userWidthMax) throw new InputError(`a user ID has at most ${userWidthMax} bytes`);
  const syntax = rowSyntax(options, format, newest.storage.codePage);
  const histories = fieldHistories(layouts.values(), options.shortNames ? undefined : namings);
  const newestFirst = [...(namings ?? [])]
    .sort(([left], [right]) => right - left)
    .map(([, naming]) => naming);
  const find: Find = (name) => findField(histories, newestFirst, name);
  const selected = selectFields(histories, find, options);
  return {
    ...syntax,
    format,
    database,
    file,
    options,
    name: request.name ?? String(file),
    table: tableName(options, file),
    nodes: planNodes(selected, optionsByField(find, options), { format, options }),
    userWidth: options.userWidth || standardUserWidth,
    warnings: [],
  };
}
