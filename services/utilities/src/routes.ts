import { Code, ConnectError } from "@connectrpc/connect";
import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import type { Catalog } from "@inverta/catalog";
import type { HyperExits } from "@inverta/record";
import { type Logger, type Routes, RunMetrics } from "@inverta/service";
import { createDatabase, databaseToMessage } from "./databases.ts";
import { load } from "./load/load.ts";
import { Upload } from "./load/upload.ts";
import type { Nuclei } from "./nuclei.ts";
import { unload } from "./unload.ts";

interface Parts {
  catalog: Catalog;
  nuclei: Nuclei;
  log: Logger;
  hyperExits: HyperExits;
  runsMax: number;
  uploadIdleMs: number;
}

export function routes(parts: Parts): Routes {
  const runMetrics = new RunMetrics(["load", "unload"]);
  let runs = 0;
  function beginRun(): void {
    if (runs >= parts.runsMax) {
      const message = `${runs} loads and unloads are running, which is the limit; try again later`;
      throw new ConnectError(message, Code.ResourceExhausted);
    }
    runs++;
  }

  return (router) =>
    router.service(UtilitiesService, {
      createDatabase: async (request, { signal }) => ({
        database: await createDatabase(parts, request, signal),
      }),

      listDatabases: async () => ({
        databases: (await parts.catalog.databases.list()).map(databaseToMessage),
      }),

      async load(requests, { signal }) {
        beginRun();
        try {
          return await runMetrics.measure("load", signal, () =>
            load(parts, new Upload(requests, parts.uploadIdleMs), signal),
          );
        } finally {
          runs--;
        }
      },

      async *unload(request, { signal }) {
        beginRun();
        try {
          yield* runMetrics.measureSteps("unload", signal, unload(parts, request, signal));
        } finally {
          runs--;
        }
      },
    });
}
