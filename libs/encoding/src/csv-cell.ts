/** Beyond what RFC 4180 demands, quotes keep outer blanks, and tell empty text from no value. */
const needsQuotes = /^$|^\s|\s$|[",;\p{Cc}]/u;
/** Spreadsheets skip leading blanks and control characters, and some take the full-width signs too. */
const formulaStart = /^[\t\r]|^[\s\p{Cc}\p{Cf}]*[-=+@＝＋－＠]/u;

export function csvCell(text: string, delimiter: string): string {
  return needsQuotes.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Whether a spreadsheet might run the text. An apostrophe before it prevents that. */
export function startsFormula(text: string): boolean {
  return formulaStart.test(text);
}
