import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog, CatalogFile, Database } from "@inverta/catalog";
import type { FileLayout } from "@inverta/record";

export function noDatabase(database: number): ConnectError {
  return new ConnectError(`there is no database ${database}`, Code.NotFound);
}

export function noFile(database: number, file: number): ConnectError {
  return new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
}

export async function findDatabase(catalog: Catalog, number: number): Promise<Database> {
  const database = await catalog.databases.find(number);
  if (!database) throw new ConnectError(await catalog.routing.explainAbsence(number), Code.NotFound);
  return database;
}

/** No numbers stand for all files. */
export async function chooseFiles(
  catalog: Catalog,
  number: number,
  wanted: readonly number[],
): Promise<{ database: Database; all: CatalogFile[]; chosen: CatalogFile[] }> {
  const database = await findDatabase(catalog, number);
  const all = await catalog.files.list(number);
  const lacking = new Set(wanted);
  const chosen = all.filter(({ file }) => lacking.delete(file) || wanted.length === 0);
  for (const file of lacking) throw noFile(number, file);
  return { database, all, chosen };
}

/** A logically deleted one counts, since its inverted list is kept up. */
export function hasDescriptor({ descriptors }: FileLayout, name: string): boolean {
  return descriptors.some((descriptor) => descriptor.name === name);
}
