// The request by which the vendor's administration API creates a file.
import { InputError, quoteInput } from "@inverta/encoding";
import { member, parseJson, textMember } from "../json-text.ts";
import { readOpenSystems } from "./open-systems-reader.ts";
import type { FoundFdt } from "./statement.ts";

export function readAdminRequest(text: string): FoundFdt {
  const request = parseJson(text);
  const definitions = textMember(request, "fdtDefinition");
  if (definitions === "") throw new InputError('the JSON has neither "fdtDefinition" nor "Maps"');
  const options = member(request, "fduOptions");
  // The request has 0 for whatever is not set.
  const isSet = (value: string): boolean => value !== "" && value !== "0";
  const given = {
    FILE: textMember(request, "fileNumber"),
    NAME: textMember(options, "fduName").toUpperCase(),
    SYFMAX: textMember(options, "fduSystemFileMaxMu"),
  };
  if (!/^[ -~]*$/.test(given.NAME))
    throw new InputError(`fduName must be plain ASCII, not ${quoteInput(given.NAME)}`);
  const parameters = Object.fromEntries(Object.entries(given).filter(([, value]) => isSet(value)));
  if (isSet(textMember(options, "fduPGMRefresh"))) parameters.PGM_REFRESH = "";
  return {
    name: given.NAME,
    file: Number(given.FILE) || 0,
    // A fault's line is then the number of its definition.
    statements: readOpenSystems(definitions.replaceAll("%", "\n"), false),
    parameters,
    notes: isSet(textMember(options, "fduReuse")) ? ["fduReuse is not read; ask for ISN reuse yourself"] : [],
  };
}
