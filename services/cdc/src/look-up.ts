import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog, CatalogFile } from "@inverta/catalog";

/** The files that a request names, ascending and each once, and the history of their database. */
export async function lookUpFiles(
  catalog: Catalog,
  request: { database: number; files: number[] },
): Promise<{ history: string; files: CatalogFile[] }> {
  if (request.files.length === 0) throw new ConnectError("name at least one file", Code.InvalidArgument);
  const database = await catalog.databases.find(request.database);
  if (!database)
    throw new ConnectError(await catalog.routing.explainAbsence(request.database), Code.NotFound);
  const unmatched = new Set(request.files);
  const files = (await catalog.files.list(database.number)).filter(({ file }) => unmatched.delete(file));
  const [unknown] = unmatched;
  if (unknown !== undefined) {
    throw new ConnectError(`database ${database.number} has no file ${unknown}`, Code.NotFound);
  }
  return { history: database.history, files };
}
