import { type LayoutOptions, LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import * as api from "@inverta/api/postprocess/v1/profile";
import { InputError } from "@inverta/encoding";
import { isnMax } from "@inverta/record";
import type { Mode } from "../modes.ts";
import type { Format } from "../sinks/contract.ts";
import { expandName } from "./output-names.ts";
import { overlay } from "./overlay.ts";

/** A file of the input, and where its records go. A file that is not expanded is its own anchor. */
export interface Component {
  readonly anchor: number;
  /** Added to the input's ISN. */
  readonly offset: number;
  /** Its logical ISNs. */
  readonly minIsn: number;
  readonly maxIsn: number;
}

/** A checked profile, as the engine needs it. */
export interface Plan {
  readonly mode: Mode;
  readonly format: Format;
  readonly stopsAtUtilities: boolean;
  /** By output file, ascending. */
  readonly layouts: ReadonlyMap<number, LayoutOptions>;
  /** By the file numbers to read. */
  readonly components: ReadonlyMap<number, Component>;
  /** What a file's outputs are called before their extension. */
  nameOf(database: number, file: number): string;
  combinedName(database: number): string | undefined;
}

// In the order of the enums, whose first value stands for the default.
const modes: Mode[] = ["delta", "delta", "first-last", "all"];
const formats: Format[] = ["fixed", "fixed", "csv", "jsonl", "parquet"];
const fileNumberMax = 32_000;
const filesMax = 1000;

/** Errors name the option. `name` and `time` fill the placeholders. */
export function planOf(profile: api.Profile, { name = "", time = new Date() } = {}): Plan {
  const [mode, format] = [modes[profile.mode], formats[profile.format]];
  if (!mode) throw new InputError(`there is no mode ${profile.mode}`);
  if (!format) throw new InputError(`there is no format ${profile.format}`);
  if (profile.database > 65_535) throw new InputError("database must be from 1 to 65535");
  const { files, outputName, combinedName } = profile;
  if (files.length === 0 || files.length > filesMax)
    throw new InputError(`files must list 1 to ${filesMax} files`);
  if (files.length > 1 && outputName && !outputName.includes("&&FNR")) {
    throw new InputError("outputName needs &&FNR, since there are several files");
  }
  const values = { profile: name || "CDC", time };
  const plan: Plan = {
    mode,
    format,
    stopsAtUtilities: profile.utilityRuns === api.UtilityRuns.STOP,
    layouts: new Map(
      files
        .toSorted((left, right) => left.file - right.file)
        .map(({ file, layout }) => [file, overlay(LayoutOptionsSchema, profile.layout, layout)]),
    ),
    components: componentsOf(files),
    nameOf: (database, file) =>
      outputName ? expandName("outputName", outputName, { ...values, database, file }) : String(file),
    combinedName: (database) =>
      combinedName ? expandName("combinedName", combinedName, { ...values, database }) : undefined,
  };
  plan.nameOf(1, 1);
  plan.combinedName(1);
  return plan;
}

function componentsOf(files: readonly api.FileProfile[]): Map<number, Component> {
  const components = new Map<number, Component>();
  for (const [index, { file: anchor, components: listed, logicalIsns }] of files.entries()) {
    const place = `files[${index}]`;
    const chain = listed.toSorted((left, right) => left.minIsn - right.minIsn);
    if (chain.length > 0 && !chain.some(({ file }) => file === anchor)) {
      throw new InputError(`${place}.components must include the anchor, file ${anchor}`);
    }
    for (const [at, { file, minIsn }] of (chain.length > 0
      ? chain
      : [{ file: anchor, minIsn: 1 }]
    ).entries()) {
      const maxIsn = (chain[at + 1]?.minIsn ?? (chain.length > 0 ? isnMax + 1 : Number.MAX_SAFE_INTEGER)) - 1;
      if (file < 1 || file > fileNumberMax) {
        throw new InputError(`${place}: file numbers run from 1 to ${fileNumberMax}, and ${file} is none`);
      }
      if (components.has(file)) throw new InputError(`${place}: file ${file} is listed twice`);
      if (minIsn < 1 || maxIsn < minIsn) {
        throw new InputError(`${place}.components: file ${file} needs a minIsn of its own, from 1`);
      }
      components.set(file, { anchor, offset: logicalIsns ? 0 : minIsn - 1, minIsn, maxIsn });
    }
  }
  return components;
}
