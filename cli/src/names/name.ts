export type Status = "built" | "physical" | "not needed" | "not built";

/** Adabas names that have one answer here. */
export interface NameRow {
  /** The utility whose functions these are; empty for names that stand alone. */
  readonly utility: string;
  readonly names: readonly string[];
  readonly status: Status;
  /** Without `inverta`, and with options but no values. */
  readonly commands: readonly string[];
  readonly note: string;
}

export interface NameSection {
  readonly title: string;
  readonly rows: readonly NameRow[];
}

/** `names` is a list with commas, such as "ADADBS DELFN, UNDELFN", whose first item may name the utility. */
function row(status: Status, names: string, commands: readonly string[], note: string): NameRow {
  const [, utility = "", list = names] = /^(ADA[A-Z]{3}) (.+)$/.exec(names) ?? [];
  return { utility, names: list.split(", "), status, commands, note };
}

export function built(names: string, commands: string | readonly string[], note = ""): NameRow {
  return row("built", names, [commands].flat(), note);
}

export function physical(names: string, note = ""): NameRow {
  return row("physical", names, [], note);
}

export function notNeeded(names: string, why: string): NameRow {
  return row("not needed", names, [], why);
}

export function notBuilt(names: string, instead: string): NameRow {
  return row("not built", names, [], instead);
}
