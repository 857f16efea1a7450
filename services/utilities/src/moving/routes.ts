import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import { callerOf, type Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { load } from "./load/load.ts";
import { Upload } from "./load/upload.ts";
import { unload } from "./unload.ts";

export function movingRoutes(parts: Parts): Routes {
  const { jobs, settings } = parts;
  return (router) =>
    router.service(UtilitiesService, {
      async load(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        const job = { database: start.database, files: [start.file], user: callerOf(context).name };
        return jobs.attached({ kind: "load", ...job }, context.signal, ({ signal }) =>
          load(parts, start, upload, signal),
        );
      },

      unload(request, context) {
        const job = { database: request.database, files: [request.file], user: callerOf(context).name };
        return jobs.attachedStream({ kind: "unload", ...job }, context.signal, ({ signal }) =>
          unload(parts, request, signal),
        );
      },
    });
}
