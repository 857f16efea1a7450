// Expanded files: a chain of files with one definition and ISN ranges of their own.
import { isDeepStrictEqual } from "node:util";
import type { CatalogFile, FdtVersion, FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { isnBounds } from "@inverta/store";
import type { Nucleus } from "../../nucleus.ts";
import { stateOf } from "../file-events.ts";
import { requireFile } from "../file-locks.ts";
import type { OpenFile } from "../open-file.ts";
import { byNumber, type Draft } from "./draft.ts";

type Member = FdtVersion & { parameters: FileParameters };

export function joinChain(nucleus: Nucleus, file: OpenFile, anchorNumber: number): Draft {
  const anchor = requireFile(nucleus, anchorNumber);
  const [own, anchors] = [file.parameters.expandedAnchor, anchor.parameters.expandedAnchor];
  if (own) throw new InputError(`file ${file.number} belongs to expanded file ${own} already`);
  if (anchors && anchors !== anchorNumber)
    throw new InputError(`file ${anchorNumber} is no anchor, but a member of expanded file ${anchors}`);
  const joining = anchors ? [file] : [anchor, file];
  return {
    files: byNumber(joining.map((member) => anchoredAt(member, anchorNumber))),
    others: nucleus.files.chainOf(anchor).map(({ number }) => number),
    detail: `inserted file ${file.number} into expanded file ${anchorNumber}`,
  };
}

export function leaveChain({ files }: Nucleus, file: OpenFile): Draft {
  const anchor = file.parameters.expandedAnchor;
  if (!anchor) throw new InputError(`file ${file.number} belongs to no expanded file`);
  const rest = files.chainOf(file).filter((member) => member !== file);
  const heir = anchor === file.number ? rest[0]?.number : undefined;
  const promoted = heir ? rest.map((member) => anchoredAt(member, heir)) : [];
  return {
    files: byNumber([anchoredAt(file, 0), ...promoted]),
    others: rest.map(({ number }) => number),
    detail: `removed file ${file.number} from expanded file ${anchor}${heir ? `, whose anchor is now file ${heir}` : ""}`,
  };
}

function anchoredAt(file: OpenFile, expandedAnchor: number): CatalogFile {
  return { ...stateOf(file), parameters: { ...file.parameters, expandedAnchor } };
}

/** Throws an InputError unless the files that name this anchor can act as one. */
export function checkChain(number: number | undefined, files: readonly Member[]): void {
  if (!number) return;
  const members = files.filter(({ parameters }) => parameters.expandedAnchor === number);
  const anchor = members.find(({ file }) => file === number);
  if (!anchor) throw new InputError(`file ${number} is no anchor of an expanded file`);
  for (const member of members) {
    const refuse = (rule: string): never => {
      throw new InputError(`file ${member.file} cannot belong to expanded file ${number}: ${rule}`);
    };
    const [own, first] = [member.parameters, anchor.parameters];
    if (member.fdt !== anchor.fdt) refuse("all members need the same FDT");
    if (member.codePage !== anchor.codePage) refuse("all members need the same code page");
    if ((own.recordBytesMax ?? 0) !== (first.recordBytesMax ?? 0))
      refuse("all members need the same longest record");
    if (own.cipherCheck || first.cipherCheck) refuse("each ciphered file has a key of its own");
    if (!isDeepStrictEqual(own.protection, first.protection))
      refuse("all members need the same protection levels");
    if (isnBounds(own)[0] < isnBounds(first)[0]) refuse("the anchor must have the lowest ISNs");
  }
}
