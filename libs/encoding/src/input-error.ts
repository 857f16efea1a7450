export interface InputPlace {
  readonly line?: number | undefined;
  readonly field?: string | undefined;
}

/** A fault in what a user supplied. The message starts with the place: `line 3, field AA: …`. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The message without the place. */
  readonly reason: string;
  readonly line: number | undefined;
  readonly field: string | undefined;

  constructor(reason: string, { line, field }: InputPlace = {}) {
    const place = [line !== undefined && `line ${line}`, field !== undefined && `field ${field}`]
      .filter(Boolean)
      .join(", ");
    super(place === "" ? reason : `${place}: ${reason}`);
    this.reason = reason;
    this.line = line;
    this.field = field;
  }

  /** The same fault, with the parts of its place that the thrower did not know. */
  at(place: InputPlace): InputError {
    return new InputError(this.reason, { line: this.line ?? place.line, field: this.field ?? place.field });
  }
}

const quotedCharactersMax = 40;

/** A user's text, made short and printable for a message. */
export function quoteInput(text: string): string {
  return JSON.stringify(text.length > quotedCharactersMax ? `${text.slice(0, quotedCharactersMax)}…` : text);
}
