import { ReportService } from "@inverta/api/utilities/v1/report";
import { InputError } from "@inverta/encoding";
import type { Routes } from "@inverta/service";
import { serverVersions } from "@inverta/store/checks";
import manifest from "../../../../../package.json" with { type: "json" };
import type { Parts } from "../../parts.ts";
import { findDatabase } from "../choose-files.ts";
import type { Readings } from "../readings.ts";
import { reportDatabase } from "./report-database.ts";
import { storedFormats } from "./stored-formats.ts";

const secondsMax = 253_402_300_800n;

export function reportRoutes({ catalog, log }: Parts, readings: Readings): Routes {
  return (router) =>
    router.service(ReportService, {
      reportDatabase: (request, { signal }) => reportDatabase(readings, request, signal),

      getVersions: async () => ({
        product: manifest.version,
        node: process.versions.node,
        formats: storedFormats,
        ...(await serverVersions(catalog)),
      }),

      async deleteCheckpoints({ database, beforeTime }) {
        if (!beforeTime || beforeTime.seconds < 0n || beforeTime.seconds > secondsMax)
          throw new InputError("give the time before which to delete, in the years 1970 to 9999");
        const { history } = await findDatabase(catalog, database);
        const micros = beforeTime.seconds * 1_000_000n + BigInt(Math.ceil(beforeTime.nanos / 1000));
        const count = await catalog.checkpoints.removeBefore({ database, history }, micros);
        log.info({ database, count }, "checkpoints were deleted");
        return { count: BigInt(count) };
      },
    });
}
