import { Code, ConnectError } from "@connectrpc/connect";
import { DatabaseService } from "@inverta/api/utilities/v1/database";
import type { Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { Plog } from "../recovery/plog.ts";
import { checkName, checkNumber, createDatabase, databaseToMessage } from "./create.ts";
import { deleteDatabase } from "./delete.ts";

export function databaseRoutes(parts: Parts): Routes {
  const plog = new Plog(parts.settings);
  return (router) =>
    router.service(DatabaseService, {
      createDatabase: async (request, { signal }) => ({
        database: await createDatabase(parts, request, signal),
      }),

      listDatabases: async () => ({
        databases: (await parts.catalog.databases.list()).map(databaseToMessage),
      }),

      async renameDatabase({ number, name }) {
        checkNumber(number);
        checkName(name);
        if (await parts.catalog.databases.rename(number, name)) return {};
        throw new ConnectError(`there is no database ${number}`, Code.NotFound);
      },

      deleteDatabase: async ({ number }, { signal }) => ({
        warning: await deleteDatabase(parts, plog, number, signal),
      }),
    });
}
