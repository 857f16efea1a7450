import { InputError, quoteInput } from "@inverta/encoding";

export interface NameValues {
  readonly database: number;
  /** Left out for a name that stands for all files. */
  readonly file?: number;
  readonly profile: string;
  readonly time: Date;
}

/** The output that is published last, and so shows that the others are there. */
export const totalsExtension = ".totals";
export const exceptionsExtension = ".exceptions";
export const eventsExtension = ".events";

/** Such a name cannot leave its folder, hide, or need quoting in a script. */
export function isOutputName(name: string): boolean {
  return /^\w[\w.-]{0,159}$/.test(name);
}

/** Fills in the placeholders. `option` is for the error. */
export function expandName(option: string, template: string, values: NameValues): string {
  const { database, file, profile, time } = values;
  const stamp = time.toISOString().replace(/\D/g, "");
  const known: Record<string, string> = {
    DBID: String(database).padStart(5, "0"),
    ...(file !== undefined && { FNR: String(file).padStart(5, "0") }),
    PROFILE: profile,
    DATE: stamp.slice(0, 8),
    TIME: stamp.slice(8, 14),
  };
  const placeholders = new RegExp(`&&(${Object.keys(known).join("|")})`, "g");
  const name = template.replace(placeholders, (_, key: string) => known[key] ?? "");
  const isReserved = [totalsExtension, exceptionsExtension, eventsExtension].some((end) =>
    name.endsWith(end),
  );
  if (isReserved) throw new InputError(`${option} ${quoteInput(template)} ends as a report's name does`);
  if (isOutputName(name) && name.length <= 120) return name;
  const list = Object.keys(known).map((key) => `&&${key}`);
  throw new InputError(
    `${option} ${quoteInput(template)} must give up to 120 letters, digits, underscores, hyphens and dots, ` +
      `with neither of the last two first; the placeholders are ${list.join(", ")}`,
  );
}
