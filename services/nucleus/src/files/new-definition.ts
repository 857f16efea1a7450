import type { AddFieldsRequest, DefineFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { type FdtVersion, type FileParameters, fileNumberMax } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { canonicalDdm, formatFdt, parseFdt } from "@inverta/fdt";
import { defaultCodePage } from "@inverta/record";
import { layoutOf, parametersFromMessage } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import { checkParameters } from "./file-parameters.ts";
import { checkRelationsAround } from "./file-relations.ts";

const fileName = /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/;

/** The flush never refuses an entry, so whatever is wrong with a definition must show here, as an InputError. */
export function newDefinition(
  { edition, files, hyperExits }: Nucleus,
  request: DefineFileRequest,
): Omit<FdtVersion, "version"> & { parameters: FileParameters } {
  const { file, name } = request;
  if (file < 1 || file > fileNumberMax)
    throw new InputError(`the file number must be from 1 to ${fileNumberMax}`);
  if (!fileName.test(name)) {
    throw new InputError(
      `the file name ${quoteInput(name)} must be 1 to 32 letters, digits, hyphens and underscores`,
    );
  }
  const fdt = parseFdt(request.fdt);
  const definition = {
    file,
    name,
    fdt: formatFdt(fdt),
    ddm: canonicalDdm(request.ddm, fdt, { file, name }),
    codePage: request.codePage || defaultCodePage(edition),
    edition,
    parameters: parametersFromMessage(request.parameters),
  };
  const { parameters } = definition;
  checkParameters(file, parameters, files.all());
  const layout = layoutOf({ ...definition, version: 1 });
  checkRelationsAround([{ number: file, layout, parameters }], files.all());
  const missing = layout.hyperExitNumbers.find((number) => !hyperExits.has(number));
  if (missing !== undefined) {
    throw new InputError(
      `the FDT needs hyperexit${missing}, which the module in INVERTA_HYPEREXIT_MODULE must export`,
    );
  }
  return definition;
}

/** The next version, with more fields. It must hold every stored record as it is, index entries included. */
export function extendedDefinition(current: FdtVersion, { fields, ddm }: AddFieldsRequest): FdtVersion {
  const { file, name, codePage, edition } = current;
  const old = parseFdt(current.fdt);
  const fdt = parseFdt(fields, old);
  const added = fdt.fields.slice(old.fields.length);
  const derived = fdt.derived[old.derived.length];
  if (derived) throw new InputError("only fields and groups can be added", { field: derived.name });
  if (added.length === 0) throw new InputError("there is no field to add");
  for (const { name: field, options } of added) {
    if (options.includes("DE")) throw new InputError("an added field cannot be a descriptor", { field });
    if (options.includes("NN"))
      throw new InputError("an added field cannot be NN, as the stored records have no value for it", {
        field,
      });
  }
  const definition = {
    file,
    name,
    codePage,
    edition,
    version: current.version + 1,
    fdt: formatFdt(fdt),
    ddm: canonicalDdm(ddm || current.ddm, fdt, { file, name }),
  };
  layoutOf(definition);
  return definition;
}
