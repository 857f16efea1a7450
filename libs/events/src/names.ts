/** A name becomes a token of a subject, and part of a stream's name and so of a folder's. */
const NAME = /^[A-Za-z0-9][\w-]{0,63}$/;

/** Only the publisher's messages have this header. */
export const cursorHeader = "Inverta-Cursor";
/** In a stream's metadata: its subscription's ID, which tells it from an earlier one of the same name. */
export const ownerKey = "inverta.subscription";
/** In the metadata of a subscription's stream if it has members: their names, with commas between. */
export const membersKey = "inverta.members";
/** The NATS account of the readers that connect with a token. */
export const readersAccount = "INVERTA_READERS";
/** Where their requests to create a consumer reach cdc. */
export const consumerRelayPrefix = "inverta.create-consumer";
export const contentTypes = { json: "application/json", protobuf: "application/protobuf" } as const;

/** Why this cannot be a name, or undefined if it can. */
export function nameProblem(name: string, of = "subscription"): string | undefined {
  if (typeof name === "string" && NAME.test(name)) return undefined;
  return (
    `${JSON.stringify(String(name).slice(0, 80))} cannot name a ${of}: use 1 to 64 ASCII letters, digits, ` +
    "hyphens and underscores, starting with a letter or digit"
  );
}

/** No name that a user gives can be that of a member. */
export function memberNameOf(subscription: string, database: number): string {
  return `${subscription}@${database}`;
}

/** As `nameProblem`, where a member may be named too. */
export function referenceProblem(name: string): string | undefined {
  return nameProblem(typeof name === "string" ? name.replace(/(?<=.)@\d{1,5}$/, "") : name);
}

export function streamNameOf(subscription: string): string {
  return `INVERTA_CDC_${subscription}`;
}

export function bookmarkStreamOf(subscription: string): string {
  return `INVERTA_BOOKMARKS_${subscription}`;
}

export function bookmarkSubjectOf(subscription: string, consumer: string): string {
  return `inverta.bookmarks.${subscription}.${consumer}`;
}

export function changeSubjectOf(subscription: string, database: number, file: number): string {
  return `inverta.cdc.${subscription}.${database}.${file}`;
}

export function noticeSubjectOf(subscription: string, database: number, notice: string): string {
  return `inverta.cdc.${subscription}.${database}.notice.${notice}`;
}

export function isNoticeSubject(subject: string): boolean {
  return subject.split(".")[4] === "notice";
}

export function allSubjectsOf(subscription: string): string {
  return `inverta.cdc.${subscription}.>`;
}
