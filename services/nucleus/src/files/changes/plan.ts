import type { FileChange } from "@inverta/api/nucleus/v1/file_change";
import type { CatalogFile } from "@inverta/catalog";
import { formatFdt, needsNewIndex, parseFdt, withoutUniqueness } from "@inverta/fdt";
import type { Constraint, FileLayout } from "@inverta/record";
import { compileDefinition } from "@inverta/store";
import type { Nucleus } from "../../nucleus.ts";
import { checkCipheredChange, checkOwnFields } from "../../protection/own-fields.ts";
import { stateOf } from "../file-events.ts";
import { requireFile } from "../file-locks.ts";
import { checkParameters } from "../file-parameters.ts";
import { checkRelationsAround } from "../file-relations.ts";
import { checkExits } from "../new-definition.ts";
import type { OpenFile } from "../open-file.ts";
import { checkChain } from "./chains.ts";
import { draftChange } from "./draft-change.ts";

export interface ChangeRequest {
  file: number;
  change: FileChange;
  user: string;
  /** Descriptors that are to lose UQ along the way. */
  notUnique?: readonly string[];
}

export interface Step {
  readonly file: OpenFile;
  /** Still with the present generation. */
  readonly next: CatalogFile;
  readonly layout: FileLayout;
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly detail: string;
  /** The flush derives keys from images, so only a change that keeps all keys can do without new tables. */
  readonly rebuilds: boolean;
  /** Every file number that it reads or writes. */
  readonly involved: readonly number[];
}

/** The flush never refuses an entry, so whatever is wrong with a change must show here, as an InputError. */
export async function planChange(nucleus: Nucleus, request: ChangeRequest): Promise<Plan> {
  const { notUnique = [] } = request;
  const draft = await draftChange(nucleus, requireFile(nucleus, request.file), request.change);
  const steps: Step[] = [];
  for (const [number, state] of draft.files) {
    const fdt =
      notUnique.length > 0 ? formatFdt(withoutUniqueness(parseFdt(state.fdt), notUnique)) : state.fdt;
    steps.push(await stepTo(nucleus, requireFile(nucleus, number), { ...state, fdt }));
  }
  checkTogether(nucleus, steps);
  const rebuilds = draft.rebuilds === true || steps.some(changesKeys);
  for (const { file, next, layout } of steps) {
    checkOwnFields(layout, next.parameters);
    if (next.parameters.cipherCheck) checkCipheredChange(file.layout, layout);
  }
  const primaries = steps.flatMap(addedConstraints).map(({ primaryFile }) => primaryFile);
  const own = steps.flatMap(({ file, next }) => [file.number, next.file]);
  return {
    steps,
    rebuilds,
    detail: draft.detail + (notUnique.length > 0 ? `; dropped UQ of ${notUnique.join(", ")}` : ""),
    involved: [...new Set([...own, ...primaries, ...(draft.others ?? [])])],
  };
}

export function addedConstraints({ file, layout }: Step): Constraint[] {
  return layout.constraints.filter(({ name }) => !file.layout.constraints.some((old) => old.name === name));
}

async function stepTo(nucleus: Nucleus, file: OpenFile, state: CatalogFile): Promise<Step> {
  const isSame = (["file", "name", "fdt", "ddm", "codePage"] as const).every(
    (key) => state[key] === file.definition[key],
  );
  if (isSame) return { file, next: state, layout: file.layout };
  const next = { ...state, version: await nucleus.catalog.files.nextVersion(nucleus.database, state.file) };
  const { layout } = compileDefinition(next);
  checkExits(layout, nucleus.hyperExits);
  return { file, next, layout };
}

function checkTogether({ files }: Nucleus, steps: readonly Step[]): void {
  const kept = files.all().filter((file) => !steps.some((step) => step.file === file));
  const changed = steps.map(({ next, layout }) => ({
    number: next.file,
    layout,
    parameters: next.parameters,
  }));
  for (const { number, parameters } of changed) checkParameters(number, parameters, [...kept, ...changed]);
  checkRelationsAround(changed, kept);
  const states = [...kept.map(stateOf), ...steps.map(({ next }) => next)];
  for (const anchor of new Set(changed.map(({ parameters }) => parameters.expandedAnchor)))
    checkChain(anchor, states);
}

/** What is derived from text may depend on its code page. */
function changesKeys({ file, next, layout }: Step): boolean {
  const recoded = next.codePage !== file.definition.codePage;
  return (
    needsNewIndex(file.layout.fdt, layout.fdt) ||
    (recoded && layout.descriptors.some(({ kind }) => kind !== "field"))
  );
}
