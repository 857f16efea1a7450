/**
 * Where publishing goes on after a message, which carries this in a header. Within a step the messages are
 * fixed: those of its outbox, then those that the log gives.
 */
export interface Cursor {
  readonly step: number;
  /** If not, the outbox comes first. */
  readonly outboxSent: boolean;
  /** Read the log after this position. */
  readonly position: number;
  /** So many of the messages that follow have been published. */
  readonly skip: number;
}

export function formatCursor({ step, outboxSent, position, skip }: Cursor): string {
  return `${step}:${outboxSent ? "log" : "outbox"}:${position}:${skip}`;
}

export function parseCursor(text: string | undefined): Cursor | undefined {
  const [, step, source, position, skip] =
    /^(\d{1,16}):(log|outbox):(\d{1,16}):(\d{1,16})$/.exec(text ?? "") ?? [];
  if (step === undefined) return undefined;
  return { step: Number(step), outboxSent: source === "log", position: Number(position), skip: Number(skip) };
}
