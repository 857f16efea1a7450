/** A name becomes a token of a subject, and part of a stream's name and so of a folder's. */
const NAME = /^[A-Za-z0-9][\w-]{0,63}$/;

/** Why this cannot name a subscription, or undefined if it can. */
export function nameProblem(name: string): string | undefined {
  if (NAME.test(name)) return undefined;
  return (
    `${JSON.stringify(name.slice(0, 80))} cannot name a subscription: use 1 to 64 ASCII letters, digits, ` +
    "hyphens and underscores, starting with a letter or digit"
  );
}

export function streamNameOf(subscription: string): string {
  return `INVERTA_CDC_${subscription}`;
}

export function subjectOf(subscription: string, database: number, file: number): string {
  return `inverta.cdc.${subscription}.${database}.${file}`;
}

export function allSubjectsOf(subscription: string): string {
  return `inverta.cdc.${subscription}.>`;
}

/** Places a change in a database's log. */
export interface ChangeId {
  history: string;
  position: number;
  index: number;
}

export function formatMessageId({ history, position, index }: ChangeId): string {
  return `${history}:${position}:${index}`;
}

export function parseMessageId(text: string): ChangeId | undefined {
  const [, history, position, index] = /^([\da-f-]{36}):(\d{1,16}):(\d{1,10})$/.exec(text) ?? [];
  return history === undefined ? undefined : { history, position: Number(position), index: Number(index) };
}
