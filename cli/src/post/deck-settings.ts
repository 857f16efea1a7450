import { fileSettings } from "@inverta/fdt";
import type { InputOptions } from "@inverta/postprocess/engine";
import { note } from "../output.ts";

const defaultCodePage = 37;

/** An ADACMP deck's parameters describe its unload. They apply where no flag says otherwise. */
export function withDeckSettings(options: InputOptions): InputOptions {
  const [definition] = options.definitions;
  if (!definition) return options;
  const { format, countBytes, inputCodePage, inputWideCodePage, codePage } = fileSettings(
    definition.fdt.parameters,
  );
  if (options.format !== "unload" && options.format !== "unload-isn") {
    if (options.codePage === undefined && (codePage ?? defaultCodePage) !== defaultCodePage)
      note(
        `inverta: note: ${definition.name} has FACODE=${codePage}, but the input is read as ${defaultCodePage}; see --code-page`,
      );
    return options;
  }
  if (format !== undefined) {
    throw new Error(
      `${definition.name} has a FORMAT, so its records are not in the FDT's order; give an FDT with that format's fields, in its order and lengths`,
    );
  }
  return {
    ...options,
    countBytes: options.countBytes ?? countBytes,
    codePage: options.codePage ?? inputCodePage,
    wideCodePage: options.wideCodePage ?? inputWideCodePage,
  };
}
