// ADAFDU's parameters, which lie beside an open-systems FDT.
import { InputError, quoteInput } from "@inverta/encoding";
import { fileSettings } from "../file-settings.ts";
import type { FileParameters } from "../model.ts";
import { isBlank, placing } from "../source-text.ts";
import { normalize } from "./statement.ts";

const commonParameter = /^(?:NAME|FILE|DBID|M(?:AX|IN)ISN|DSSIZE|NISIZE|UISIZE|REUSE|SYFMAX)=/;
const parameter = /^([A-Z][A-Z_\d]{2,})(?:=(\([^()]*\)|[^,()]+))?$/;

function contentOf(line: string): string {
  return normalize(line.slice(0, 1000).split(";", 1)[0] ?? "", true);
}

export function isFdu(lines: readonly string[]): boolean {
  const contents = lines.filter((line) => !isBlank(line)).map(contentOf);
  return contents.some((text) => commonParameter.test(text)) && !contents.some((text) => /^\d+,/.test(text));
}

export function readFdu(lines: readonly string[]): FileParameters {
  const parameters: Record<string, string> = {};
  let isTitle = true;
  for (const [index, line] of lines.entries()) {
    const content = contentOf(line);
    isTitle &&= !/^\w+=|^\w+_\w+$/.test(content);
    if (isTitle || /^[*#]/.test(content)) continue;
    for (const item of content.split(/,(?![^(]*\))/).filter((text) => text !== "")) {
      placing({ line: index + 1 }, () => {
        const [, keyword, value = ""] = parameter.exec(item) ?? [];
        if (!keyword) throw new InputError(`${quoteInput(item)} is not a parameter, such as name = STAFF`);
        parameters[keyword] = value.replace(/^(["'])(.*)\1$/, "$2");
        fileSettings(parameters);
      });
    }
  }
  return parameters;
}
