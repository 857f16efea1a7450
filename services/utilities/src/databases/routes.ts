import { DatabaseService } from "@inverta/api/utilities/v1/database";
import type { Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { createDatabase, databaseToMessage } from "./create.ts";

export function databaseRoutes(parts: Parts): Routes {
  return (router) =>
    router.service(DatabaseService, {
      createDatabase: async (request, { signal }) => ({
        database: await createDatabase(parts, request, signal),
      }),

      listDatabases: async () => ({
        databases: (await parts.catalog.databases.list()).map(databaseToMessage),
      }),
    });
}
