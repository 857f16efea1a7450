import type { Coupling } from "@inverta/api/catalog/v1/catalog";
import { InputError } from "@inverta/encoding";
import type { Nucleus } from "../../nucleus.ts";
import { stateOf } from "../file-events.ts";
import { requireFile } from "../file-locks.ts";
import type { OpenFile } from "../open-file.ts";
import { byNumber, type Draft } from "./draft.ts";

const couplingsMax = 18;

export function couple(nucleus: Nucleus, file: OpenFile, given: Coupling): Draft {
  const { descriptor, otherFile, otherDescriptor } = given;
  const other = requireFile(nucleus, otherFile);
  if (other === file) throw new InputError("a file cannot be coupled to itself");
  for (const [side, name] of [
    [file, descriptor],
    [other, otherDescriptor],
  ] as const) {
    const present = nucleus.files.relations.couplings.filter((coupling) => coupling.file === side.number);
    if (side === file && present.some((coupling) => coupling.otherFile === otherFile))
      throw new InputError(
        `files ${file.number} and ${otherFile} are coupled already, and can have one coupling only`,
      );
    if (present.length >= couplingsMax)
      throw new InputError(`file ${side.number} has ${couplingsMax} couplings, which is the limit`);
    if (side.layout.descriptor(name)?.periodic)
      throw new InputError("a descriptor in a periodic group cannot couple files", { field: name });
  }
  const couplings = [...(file.parameters.couplings ?? []), { descriptor, otherFile, otherDescriptor }];
  return {
    files: byNumber([{ ...stateOf(file), parameters: { ...file.parameters, couplings } }]),
    others: [otherFile],
    detail: `coupled ${descriptor} to ${otherDescriptor} of file ${otherFile}`,
  };
}

/** Either file may be named first, though only one has the coupling among its parameters. */
export function uncouple(nucleus: Nucleus, file: OpenFile, otherNumber: number): Draft {
  const other = requireFile(nucleus, otherNumber);
  for (const [owner, { number }] of [
    [file, other],
    [other, file],
  ] as const) {
    const { couplings: present = [] } = owner.parameters;
    const couplings = present.filter(({ otherFile }) => otherFile !== number);
    if (couplings.length === present.length) continue;
    return {
      files: byNumber([{ ...stateOf(owner), parameters: { ...owner.parameters, couplings } }]),
      detail: `uncoupled files ${owner.number} and ${number}`,
    };
  }
  throw new InputError(`files ${file.number} and ${otherNumber} are not coupled`);
}
