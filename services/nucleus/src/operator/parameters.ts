import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ParameterSchema } from "@inverta/api/nucleus/v1/control";
import { codePage, InputError, quoteInput } from "@inverta/encoding";
import { settings as declared, type NucleusSettings } from "../config.ts";

type Value = number | boolean;
type LiveKey = {
  [Key in keyof NucleusSettings]: NucleusSettings[Key] extends Value ? Key : never;
}[keyof NucleusSettings];

/** `scale` turns ADARUN's unit into the setting's. */
const live = new Map<string, { key: LiveKey; scale?: number }>([
  ["TT", { key: "transactionSeconds" }],
  ["TNAA", { key: "accessInactivitySeconds" }],
  ["TNAE", { key: "inactivitySeconds" }],
  ["TNAX", { key: "exclusiveInactivitySeconds" }],
  ["MXTT", { key: "openSecondsMax" }],
  ["TLSCMD", { key: "searchMsMax", scale: 1000 }],
  ["NU", { key: "sessionsMax" }],
  ["NH", { key: "holdsMax" }],
  ["NISNHQ", { key: "holdsPerSessionMax" }],
  ["NQCID", { key: "commandIdsMax" }],
  ["OPENRQ", { key: "openRequired" }],
  ["NONDES", { key: "nonDescriptorSearch" }],
  ["READONLY", { key: "readOnly" }],
  ["UTIONLY", { key: "utilitiesOnly" }],
  ["LOGGING", { key: "commandLogging" }],
  ["FACODE", { key: "fileCodePage" }],
  ["INFOBUFFERSIZE", { key: "holdEventsMax" }],
]);
const aliases = new Map([["MXTNA", "MXTT"]]);

/** Sizes of pools, threads and the like, which a site's list of parameters may well have. */
const physical = new Set(
  "CT NC NT NAB NSISN MXTSX LBP LFP LFIOP LI LP LQ LS LU LWP LCP LDEUQP INTNAS PLOGRQ LOGWARN".split(" "),
);

/** The parameters that an operator may change. A stored value goes before the setting. */
export class Parameters {
  /** What is in force. The nucleus reads it at each use. */
  readonly settings: NucleusSettings;
  readonly #given: NucleusSettings;
  readonly #stored: Map<string, string>;

  constructor(given: NucleusSettings, stored: Map<string, string>) {
    this.#given = given;
    this.#stored = stored;
    this.settings = { ...given };
    this.apply(stored);
  }

  list(names: Iterable<string> = live.keys()): MessageInitShape<typeof ParameterSchema>[] {
    return Array.from(names, (name) => {
      const { key, scale } = parameterOf(name);
      return {
        name,
        value: textOf(this.settings[key], scale),
        nextValue: this.#stored.get(name) ?? textOf(this.#given[key], scale),
        setting: declared[key].env,
        description: declared[key].help,
      };
    });
  }

  /** Takes what `checkedChanges` gave. */
  apply(changes: ReadonlyMap<string, string | undefined>, stored = false): void {
    for (const [name, text] of changes) {
      const { key } = parameterOf(name);
      Object.assign(this.settings, { [key]: text === undefined ? this.#given[key] : parsed(name, text) });
      if (!stored) continue;
      if (text === undefined) this.#stored.delete(name);
      else this.#stored.set(name, text);
    }
  }
}

/** An undefined value goes back to the setting. */
export function checkedChanges(values: Record<string, string>): {
  changes: Map<string, string | undefined>;
  ignored: string[];
} {
  const changes = new Map<string, string | undefined>();
  const ignored: string[] = [];
  for (const [given, text] of Object.entries(values)) {
    const name = aliases.get(given.toUpperCase()) ?? given.toUpperCase();
    if (physical.has(name)) ignored.push(name);
    else if (text.toLowerCase() === "default" && parameterOf(name)) changes.set(name, undefined);
    else changes.set(name, textOf(parsed(name, text), parameterOf(name).scale));
  }
  return { changes, ignored };
}

function parameterOf(name: string): { key: LiveKey; scale: number } {
  const found = live.get(name);
  if (found) return { scale: 1, ...found };
  throw new InputError(`there is no parameter ${quoteInput(name)}; there are ${[...live.keys()].join(", ")}`);
}

function parsed(name: string, text: string): Value {
  const { key, scale } = parameterOf(name);
  const { parse, type, default: usual } = declared[key];
  const isSwitch = typeof usual === "boolean";
  const spelled = text.replace(/^(yes|on)$/i, "true").replace(/^(no|off)$/i, "false");
  const value = parse(!isSwitch && /^\d+$/.test(text) ? String(Number(text) * scale) : spelled);
  if (key === "fileCodePage" && value && !codePage(Number(value)).singleByte)
    throw new InputError(`FACODE must be a code page of one byte a character, not ${value}`);
  if (value !== undefined) return value;
  const wanted = isSwitch
    ? "YES or NO"
    : type.replace(/\d+/g, (bound) => String(Math.ceil(Number(bound) / scale)));
  throw new InputError(`${name} must be ${wanted}, not ${quoteInput(text)}`);
}

function textOf(value: Value, scale: number): string {
  if (typeof value === "number") return String(value / scale);
  return value ? "YES" : "NO";
}
