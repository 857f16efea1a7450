const columnsUnknown = 120;
/** What would drive a terminal, break a line or reverse the text after it. */
const unprintable = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** For text from outside, with each such character as a JSON escape. JSON thus stays the same JSON. */
export function printable(text: string): string {
  return text.replace(
    unprintable,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** COLUMNS, or else the terminal's width. */
export function terminalColumns(): number {
  const given = /^[1-9]\d{0,3}$/.exec(process.env.COLUMNS ?? "")?.[0];
  return Number(given) || process.stdout.columns || columnsUnknown;
}
