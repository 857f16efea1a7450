import { Code, ConnectError } from "@connectrpc/connect";
import type { Catalog } from "@inverta/catalog";
import type { ArchiveStorage } from "../storage/storage.ts";

const ID_NAME = "archive-id";
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/**
 * Makes sure that the archive is the one that this catalog has been filling, since going on with another would
 * trim the active log into a place where its history is not. A catalog that has archived nothing takes any
 * archive, as it must after the loss of PostgreSQL. Each history has a folder of its own, so nothing gets mixed.
 */
export async function checkPairing(catalog: Catalog, storage: ArchiveStorage): Promise<void> {
  const id = await catalog.segments.archiveId();
  const found = (await storage.read(ID_NAME))?.toString().trim();
  if (
    found !== undefined &&
    found !== id &&
    !(UUID.test(found) && (await catalog.segments.adoptArchive(found)))
  ) {
    throw refusal(
      storage,
      "belongs to another PostgreSQL database",
      "Use this one's, or a new folder or bucket",
    );
  }
  for (const { number: database, history } of await catalog.databases.list()) {
    const oldest = await catalog.segments.oldest({ database, history });
    const newest = await catalog.segments.newest({ database, history });
    if (!oldest || !newest || (await storage.size(newest.name)) || (await storage.size(oldest.name)))
      continue;
    throw refusal(
      storage,
      `has been emptied or is the wrong one: it lacks ${newest.name}`,
      `Bring back the archive that holds positions ${oldest.firstPosition} to ${newest.lastPosition} of database ${database}, or set INVERTA_ARCHIVE as it was`,
    );
  }
  if (found === undefined) await storage.create(ID_NAME, Buffer.from(`${id}\n`));
}

/** The quick check before each change to the archive: it must still have the mark that `checkPairing` left. */
export async function ensurePaired(catalog: Catalog, storage: ArchiveStorage): Promise<void> {
  const found = (await storage.read(ID_NAME))?.toString().trim();
  if (found !== (await catalog.segments.archiveId())) await checkPairing(catalog, storage);
}

function refusal(storage: ArchiveStorage, finding: string, remedy: string): ConnectError {
  return new ConnectError(
    `the archive in ${storage.location} ${finding}. ${remedy}`,
    Code.FailedPrecondition,
  );
}
