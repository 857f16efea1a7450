import { type FileEvent, FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import type { Queries } from "./generations.ts";

/** What outlives the sessions of a user ID (ETID). */
export interface UserData {
  /** Of the user's last commit. */
  sequence: number;
  /** Whether that commit was a CL. */
  closed: boolean;
  etData: ByteString | undefined;
}

const endsRecords: FileEventKind[] = [
  FileEventKind.REFRESHED,
  FileEventKind.REPLACED,
  FileEventKind.DELETED,
  FileEventKind.RENUMBERED,
];

/** As of the flush position. */
export async function readUserData(
  sql: Queries,
  database: number,
  userId: string,
): Promise<UserData | undefined> {
  const [row] = await sql<{ sequence: string; closed: boolean; et_data: Buffer | null }[]>`
    select sequence, closed, et_data from inverta.user_data where database = ${database} and user_id = ${userId}`;
  if (!row) return undefined;
  const etData = row.et_data ? toByteString(row.et_data) : undefined;
  return { sequence: Number(row.sequence), closed: row.closed, etData };
}

/** The first user ID after this one that has ET data. */
export async function nextUserId(sql: Queries, database: number, after: string): Promise<string | undefined> {
  const [row] = await sql<{ user_id: string }[]>`
    select user_id from inverta.user_data where database = ${database} and user_id > ${after} and et_data is not null
    order by user_id limit 1`;
  return row?.user_id;
}

/** A commit without ET data keeps the last that was stored. */
export async function writeUserData(
  sql: Queries,
  database: number,
  userId: string,
  data: UserData,
): Promise<void> {
  const etData = data.etData === undefined ? null : fromByteString(data.etData);
  await sql`
    insert into inverta.user_data (database, user_id, sequence, closed, et_data)
    values (${database}, ${userId}, ${data.sequence}, ${data.closed}, ${etData})
    on conflict (database, user_id) do update set sequence = excluded.sequence, closed = excluded.closed,
      et_data = coalesce(excluded.et_data, user_data.et_data)`;
}

/** The user ID whose ET data says which extracts have been applied to a file. */
export function applyUserId(file: number): string {
  return `=AP${String(file).padStart(5, "0")}`;
}

export function isApplyUserId(userId: string): boolean {
  return /^=AP\d{5}$/.test(userId);
}

/** What has been applied goes where the file's records go. */
export async function moveApplyState(
  sql: Queries,
  database: number,
  { kind, definition, previous }: FileEvent,
): Promise<void> {
  if (!definition || !endsRecords.includes(kind)) return;
  const userId = applyUserId(definition.file);
  await sql`delete from inverta.user_data where database = ${database} and user_id = ${userId}`;
  if (!previous) return;
  await sql`
    update inverta.user_data set user_id = ${userId}
    where database = ${database} and user_id = ${applyUserId(previous.file)}`;
}
