import type { FileParameters } from "@inverta/catalog";
import type { FileLayout } from "@inverta/record";
import type { TransactionSql } from "postgres";
import { descriptorCode } from "../generations.ts";

/** A file within a snapshot, and the part of it to look at. */
export interface CheckedFile {
  sql: TransactionSql;
  generation: number;
  topIsn: number;
  parameters: FileParameters;
  layout: FileLayout;
  /** Undefined for all. */
  descriptors?: readonly string[] | undefined;
  fromIsn?: number | undefined;
  toIsn?: number | undefined;
  signal: AbortSignal;
}

export function isChosen({ descriptors }: CheckedFile, name: string): boolean {
  return descriptors?.includes(name) ?? true;
}

/** SQL for the ISNs chosen. Without bounds it takes in those that no record may have. */
export function isnCondition({ fromIsn, toIsn }: CheckedFile, column = "isn"): string {
  const bounds = [fromIsn && `${column} >= ${fromIsn}`, toIsn && `${column} <= ${toIsn}`];
  return bounds.filter(Boolean).join(" and ") || "true";
}

export function descriptorCondition({ descriptors }: CheckedFile): string {
  return descriptors ? `descriptor = any('{${descriptors.map(descriptorCode).join()}}')` : "true";
}

/** The inverse of `descriptorCode`, also for a code that is no name. */
export function descriptorName(code: number): string {
  const name = String.fromCharCode((code >> 8) & 0xff, code & 0xff);
  return /^[a-z][a-z\d]$/i.test(name) ? name : `X'${Buffer.from(name, "latin1").toString("hex")}'`;
}

export async function rowsOf<Row>(
  { sql, signal }: Pick<CheckedFile, "sql" | "signal">,
  text: string,
  parameters: (string | number | Buffer)[] = [],
): Promise<Row[]> {
  return (await sql.unsafe(text, parameters).values().signal(signal)) as unknown as Row[];
}
