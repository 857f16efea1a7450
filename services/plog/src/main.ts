import { ConnectError } from "@connectrpc/connect";
import { openCatalog } from "@inverta/catalog";
import { migrateCatalog, runService } from "@inverta/service";
import { Archivers } from "./archive/archivers.ts";
import { FolderStorage } from "./archive/folder-storage.ts";
import { checkPairing } from "./archive/pairing.ts";
import { settings } from "./config.ts";
import { Followers } from "./read/followers.ts";
import { routes } from "./routes.ts";

await runService({
  name: "plog",
  settings,
  async start({ settings, log, signal, onStop, loop, serve }) {
    const catalog = openCatalog(settings.postgresUrl, { applicationName: "inverta-plog" });
    onStop("PostgreSQL", () => catalog.close());
    await migrateCatalog(catalog, { log, signal });

    const archive = { catalog, storage: new FolderStorage(settings.archiveFolder) };
    await checkPairing(catalog, archive.storage).catch((cause: unknown) => {
      throw cause instanceof ConnectError ? new Error(cause.rawMessage, { cause }) : cause;
    });

    const { segmentBytes, segmentAgeMs } = settings;
    const archivers = new Archivers({ ...archive, log, segmentBytes, segmentAgeMs }, loop);
    const followers = new Followers();
    await catalog.watch("databases", () => archivers.databasesChanged());
    await catalog.watch("flush", (database) => archivers.wake(database));
    await catalog.watch("log", (database) => {
      archivers.wake(database);
      followers.wake(database);
    });
    await serve(routes({ archive, archivers, followers }));
  },
});
