import type { VerifyRequest } from "@inverta/api/utilities/v1/verify";
import type { Catalog, CatalogFile } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { layoutOf } from "@inverta/store";
import type { CheckedFile } from "@inverta/store/checks";
import { chooseFiles, hasDescriptor } from "../choose-files.ts";
import { isnRange } from "../isn-range.ts";

export const findingsMax = 10_000;
const defaultErrorLimit = 100;

export interface VerifyPlan {
  database: number;
  files: CatalogFile[];
  /** These and the primary files of their constraints. */
  filesRead: CatalogFile[];
  part: Pick<CheckedFile, "descriptors" | "fromIsn" | "toIsn">;
  errorLimit: number;
}

/** Refuses what is wrong with a request before there is a job. */
export async function planVerify(catalog: Catalog, request: VerifyRequest): Promise<VerifyPlan> {
  const { database, descriptors } = request;
  const range = isnRange(request);
  if (request.errorLimit > findingsMax) throw new InputError(`the error limit may be ${findingsMax} at most`);
  const { all, chosen } = await chooseFiles(catalog, database, request.files);
  const layouts = chosen.map((file) => layoutOf(file));
  const unknown = descriptors.find((name) => !layouts.some((layout) => hasDescriptor(layout, name)));
  if (unknown !== undefined) {
    const owner = chosen.length === 1 ? `file ${chosen[0]?.file} has no` : "none of the files has a";
    throw new InputError(`${owner} descriptor ${quoteInput(unknown)}`);
  }
  const primaries = layouts.flatMap(({ constraints }) => constraints.map(({ primaryFile }) => primaryFile));
  const files = chosen.filter(
    (_, at) =>
      descriptors.length === 0 || layouts[at]?.descriptors.some(({ name }) => descriptors.includes(name)),
  );
  return {
    database,
    files,
    filesRead: all.filter((file) => files.includes(file) || primaries.includes(file.file)),
    part: { descriptors: descriptors.length > 0 ? descriptors : undefined, ...range },
    errorLimit: request.errorLimit || defaultErrorLimit,
  };
}
