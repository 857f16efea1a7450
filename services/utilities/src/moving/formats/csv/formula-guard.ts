// An apostrophe keeps a spreadsheet from running text. Text that already looks guarded gets one too, so none is lost.
import { startsFormula, stripLeading } from "@inverta/encoding";

export function guarded(text: string): string {
  return startsFormula(stripLeading(text, "'")) ? `'${text}` : text;
}

/** `="007"` is how people keep a spreadsheet from dropping zeros. */
export function unguarded(text: string): string {
  if (text.startsWith("'")) return startsFormula(stripLeading(text, "'")) ? text.slice(1) : text;
  return text.startsWith('="') ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
