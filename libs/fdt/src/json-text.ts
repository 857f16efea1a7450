import { InputError } from "@inverta/encoding";

const titleCharactersMax = 4096;

/** Where an object starts a line, below a title at most; -1 if none does. */
export function jsonStart(text: string): number {
  const start = text.slice(0, titleCharactersMax).search(/^[^\S\r\n]*\{\s*["}]/m);
  return start < 0 ? start : text.indexOf("{", start);
}

export function parseJson(text: string): unknown {
  const start = jsonStart(text);
  try {
    return JSON.parse(text.slice(start).replaceAll("\u00a0", " "));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const position = /at position (\d+)/.exec(error.message)?.[1];
    const line = position && text.slice(0, start + Number(position)).split("\n").length;
    throw new InputError("the JSON is damaged or cut short", { line: line || undefined });
  }
}

/** An object's member, whatever the case of its key. */
export function member(value: unknown, key: string): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  return Object.entries(value).find(([own]) => own.toLowerCase() === key.toLowerCase())?.[1];
}

/** Empty unless it is a string or a number. */
export function textMember(value: unknown, key: string): string {
  const found = member(value, key);
  return typeof found === "string" || typeof found === "number" ? String(found).trim() : "";
}
