import type { VerifyRequest } from "@inverta/api/utilities/v1/verify";
import type { Catalog, CatalogFile } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { isnMax } from "@inverta/record";
import { layoutOf } from "@inverta/store";
import type { CheckedFile } from "@inverta/store/checks";
import { chooseFiles } from "../choose-files.ts";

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
  const [fromIsn, toIsn] = [Number(request.fromIsn), Number(request.toIsn)];
  if (Math.max(fromIsn, toIsn) > isnMax) throw new InputError(`ISNs run from 1 to ${isnMax}`);
  if (toIsn > 0 && fromIsn > toIsn) throw new InputError(`the ISN range ${fromIsn}-${toIsn} runs backwards`);
  if (request.errorLimit > findingsMax) throw new InputError(`the error limit may be ${findingsMax} at most`);
  const { all, chosen } = await chooseFiles(catalog, database, request.files);
  const layouts = chosen.map((file) => layoutOf(file));
  const unknown = descriptors.find((name) => !layouts.some((layout) => layout.descriptor(name)));
  if (unknown !== undefined) {
    const owner = chosen.length === 1 ? `file ${chosen[0]?.file} has no` : "none of the files has a";
    throw new InputError(`${owner} descriptor ${quoteInput(unknown)}`);
  }
  const primaries = layouts.flatMap(({ constraints }) => constraints.map(({ primaryFile }) => primaryFile));
  const files = chosen.filter(
    (_, at) => descriptors.length === 0 || descriptors.some((name) => layouts[at]?.descriptor(name)),
  );
  return {
    database,
    files,
    filesRead: all.filter((file) => files.includes(file) || primaries.includes(file.file)),
    part: { descriptors: descriptors.length > 0 ? descriptors : undefined, fromIsn, toIsn },
    errorLimit: request.errorLimit || defaultErrorLimit,
  };
}
