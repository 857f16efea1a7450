import type { DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { type FdtVersion, type FileParameters, fileNumberMax } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { canonicalDdm, formatFdt, parseFdt } from "@inverta/fdt";
import { defaultCodePage, type FileLayout, type HyperExits } from "@inverta/record";
import { layoutOf, parametersFromMessage } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { checkOwnFields, withOwnFields } from "../protection/own-fields.ts";
import { checkParameters } from "./file-parameters.ts";
import { checkRelationsAround } from "./file-relations.ts";

const fileName = /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/;

/** The flush never refuses an entry, so whatever is wrong with a definition must show here, as an InputError. */
export function newDefinition(
  { edition, files, hyperExits, settings }: Nucleus,
  request: DefineFileRequest,
): Omit<FdtVersion, "version"> & { parameters: FileParameters } {
  const { file, name } = request;
  checkNumber(file);
  checkName(name);
  const { fdt, parameters } = withOwnFields(parseFdt(request.fdt), parametersFromMessage(request.parameters));
  const definition = {
    file,
    name,
    fdt: formatFdt(fdt),
    ddm: canonicalDdm(request.ddm, fdt, { file, name }),
    codePage: request.codePage || settings.fileCodePage || defaultCodePage(edition),
    edition,
    parameters,
  };
  checkParameters(file, parameters, files.all());
  const layout = layoutOf({ ...definition, version: 1 });
  checkOwnFields(layout, parameters);
  checkRelationsAround([{ number: file, layout, parameters }], files.all());
  checkExits(layout, hyperExits);
  return definition;
}

export function checkNumber(file: number): void {
  if (file < 1 || file > fileNumberMax)
    throw new InputError(`the file number must be from 1 to ${fileNumberMax}`);
}

export function checkName(name: string): void {
  if (fileName.test(name)) return;
  throw new InputError(
    `the file name ${quoteInput(name)} must be 1 to 32 letters, digits, hyphens and underscores`,
  );
}

export function checkExits(layout: FileLayout, hyperExits: HyperExits): void {
  const missing = layout.hyperExitNumbers.find((number) => !hyperExits.has(number));
  if (missing === undefined) return;
  throw new InputError(
    `the FDT needs hyperexit${missing}, which the module in INVERTA_HYPEREXIT_MODULE must export`,
  );
}
