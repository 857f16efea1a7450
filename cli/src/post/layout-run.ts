import { GeneratedKind } from "@inverta/api/postprocess/v1/layout";
import { describeOutput, type Format } from "@inverta/postprocess/engine";
import { defaultCodePage, FileLayout, Naming } from "@inverta/record";
import { readDefinition } from "../fdt-file.ts";
import { OutputFiles } from "../output-files.ts";
import { type LayoutFlags, parseLayoutOptions } from "./layout-options.ts";

export interface LayoutRun extends LayoutFlags {
  db: number;
  file: number;
  fdt: string;
  ddm?: string;
  format: Format;
  out: string;
}

/** The options are always among the files, since a run gives this layout only with them. */
export async function writeLayout(flags: LayoutRun): Promise<string[]> {
  const { db: database, file, format } = flags;
  const options = parseLayoutOptions(flags);
  options.generate.push(GeneratedKind.OPTIONS);
  const { fdt, merged } = await readDefinition(flags.fdt, flags.ddm, { file });
  // The edition matters only for native values, which are wanted on mainframes.
  const layout = new FileLayout({
    fdt,
    version: 1,
    edition: "mainframe",
    codePage: defaultCodePage("mainframe"),
  });
  const namings = new Map([[1, merged ? new Naming(fdt, merged) : Naming.short]]);
  const companions = describeOutput({
    format,
    database,
    file,
    options,
    layouts: new Map([[1, layout]]),
    namings,
  });
  const files = new OutputFiles(flags.out);
  try {
    for (const { name, bytes } of companions) await files.append(name, bytes);
    return await files.publish();
  } finally {
    await files.close();
  }
}
