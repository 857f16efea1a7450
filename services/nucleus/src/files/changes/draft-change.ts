// What each kind of change does to definitions and parameters.
import type { FileChange } from "@inverta/api/nucleus/v1/file_change";
import { InputError } from "@inverta/encoding";
import {
  addConstraints,
  addFields,
  canonicalDdm,
  changeField,
  compareFdts,
  dropConstraints,
  type Fdt,
  formatFdt,
  invertDescriptors,
  releaseDescriptors,
  setDescriptorsDeleted,
  setFieldsDeleted,
} from "@inverta/fdt";
import type { Nucleus } from "../../nucleus.ts";
import { protectFile } from "../../protection/protect-file.ts";
import { stateOf } from "../file-events.ts";
import { checkName, checkNumber } from "../new-definition.ts";
import type { OpenFile } from "../open-file.ts";
import { joinChain, leaveChain } from "./chains.ts";
import { couple, uncouple } from "./couplings.ts";
import { byNumber, type Draft } from "./draft.ts";
import { setParameters } from "./set-parameters.ts";

/** The tables should be current, since some rules ask what the file holds. */
export async function draftChange(nucleus: Nucleus, file: OpenFile, { kind }: FileChange): Promise<Draft> {
  const { fdt } = file.layout;
  // A member whose FDT is another has had the change already, in an attempt that a crash cut short.
  const chain = nucleus.files
    .chainOf(file)
    .filter(({ definition }) => definition.fdt === file.definition.fdt);
  const redefine = (verb: string, next: Fdt, ddm?: string): Draft => redefined(chain, verb, next, ddm);
  switch (kind.case) {
    case "addFields":
      return redefine("added", addFields(fdt, kind.value.definitions), kind.value.ddm || undefined);
    case "changeField": {
      const facts = { isEmpty: await areEmpty(chain), isExpanded: Boolean(file.parameters.expandedAnchor) };
      return redefine("changed", changeField(fdt, kind.value, facts));
    }
    case "deleteFields":
      return redefine("deleted field", setFieldsDeleted(fdt, kind.value.names, true));
    case "undeleteFields":
      return redefine("undeleted field", setFieldsDeleted(fdt, kind.value.names, false));
    case "deleteDescriptors":
      return redefine("deleted descriptor", setDescriptorsDeleted(fdt, kind.value.names, true));
    case "undeleteDescriptors":
      return redefine("undeleted descriptor", setDescriptorsDeleted(fdt, kind.value.names, false));
    case "invert":
      return redefine("inverted", invertDescriptors(fdt, kind.value.names));
    case "release":
      return redefine("released", releaseDescriptors(fdt, kind.value.names));
    case "addConstraints":
      return redefine("added constraint", addConstraints(fdt, kind.value));
    case "dropConstraints":
      return redefine("dropped constraint", dropConstraints(fdt, kind.value.names));
    case "attachDdm":
      return { ...redefine("", fdt, kind.value), detail: kind.value ? "attached a DDM" : "removed the DDM" };
    case "rename":
      checkName(kind.value);
      return {
        files: byNumber([{ ...stateOf(file), name: kind.value }]),
        detail: `renamed ${file.definition.name} to ${kind.value}`,
      };
    case "renumber":
      return renumber(nucleus, file, kind.value);
    case "protect":
      return protectFile(nucleus, file, kind.value);
    case "setParameters":
      return setParameters(nucleus, file, kind.value);
    case "couple":
      return couple(nucleus, file, kind.value);
    case "uncouple":
      return uncouple(nucleus, file, kind.value);
    case "joinChain":
      return joinChain(nucleus, file, kind.value);
    case "leaveChain":
      return leaveChain(nucleus, file);
    case "reinvert":
    case "reorder":
      return { files: byNumber(chain.map(stateOf)), rebuilds: true, detail: `${kind.case}ed` };
    default:
      throw new InputError("the request names no change");
  }
}

function redefined(chain: readonly OpenFile[], verb: string, fdt: Fdt, ddm: string | undefined): Draft {
  const states = chain.map(stateOf).map((state) => ({
    ...state,
    fdt: formatFdt(fdt),
    ddm: canonicalDdm(ddm ?? state.ddm, fdt, {
      file: state.parameters.expandedAnchor || state.file,
      name: state.name,
    }),
  }));
  const changed = compareFdts(chain[0]?.layout.fdt ?? fdt, fdt);
  const words = changed.map(({ name, before, after }) =>
    verb === "changed" ? `${before} to ${after}` : name,
  );
  return { files: byNumber(states), detail: `${verb} ${words.join(", ")}` };
}

async function areEmpty(files: readonly OpenFile[]): Promise<boolean> {
  for (const { records } of files)
    if ((await records.tables.recordsBeyond(0, { descending: false, limit: 1 })).length > 0) return false;
  return true;
}

function renumber({ files }: Nucleus, file: OpenFile, number: number): Draft {
  checkNumber(number);
  const coupling = files.relations.couplings.find((each) => each.file === file.number);
  const obstacle =
    (files.get(number) && `file ${number} exists`) ??
    (coupling && `it is coupled to file ${coupling.otherFile}`) ??
    (file.parameters.expandedAnchor ? "it belongs to an expanded file" : undefined) ??
    (file.parameters.protection ? "it is protected, and passwords name it by its number" : undefined) ??
    files.relations.referenceFromOutside(file.number);
  if (obstacle) throw new InputError(`file ${file.number} cannot be renumbered, since ${obstacle}`);
  const { fields, derived: own } = file.layout.fdt;
  const derived = own.map((item) =>
    item.kind === "constraint" && item.primaryFile === file.number ? { ...item, primaryFile: number } : item,
  );
  return {
    files: new Map([[file.number, { ...stateOf(file), file: number, fdt: formatFdt({ fields, derived }) }]]),
    // An image names a version of its own file's FDT, so each must be written again.
    rebuilds: true,
    detail: `renumbered file ${file.number} to ${number}`,
  };
}
