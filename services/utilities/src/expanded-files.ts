// Utilities work on the members of an expanded file one by one, while users know it by its anchor.
import { isDeepStrictEqual } from "node:util";
import type { CatalogFile } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";

type Member = Pick<CatalogFile, "file" | "fdt" | "codePage" | "parameters">;

/** Throws an InputError if putting these files in place would leave a member that stays at odds with its chain. */
export function checkStayingMembers(present: readonly Member[], coming: readonly Member[]): void {
  for (const staying of present) {
    const anchor = staying.parameters.expandedAnchor;
    if (!anchor || coming.some(({ file }) => file === staying.file)) continue;
    for (const member of coming) {
      const clash = clashOf(member, staying);
      if (clash)
        throw new InputError(
          `file ${member.file} would ${clash} file ${staying.file} of expanded file ${anchor}; replace all members together, or choose another number with --as`,
        );
    }
  }
}

function clashOf(member: Member, staying: Member): string | undefined {
  const [own, other] = [member.parameters, staying.parameters];
  if (own.expandedAnchor !== other.expandedAnchor)
    return member.file === other.expandedAnchor ? "no longer be the anchor for" : undefined;
  if (member.fdt !== staying.fdt) return "have another FDT than";
  if (member.codePage !== staying.codePage) return "have another code page than";
  if ((own.recordBytesMax ?? 0) !== (other.recordBytesMax ?? 0)) return "have another longest record than";
  if (!isDeepStrictEqual(own.protection, other.protection)) return "have other protection levels than";
  return undefined;
}
