import { Code, ConnectError, type HandlerContext } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import { InputError } from "@inverta/encoding";
import { callerOf, type Routes, requireRight } from "@inverta/service";
import { chooseFiles } from "../checks/choose-files.ts";
import type { JobKind } from "../jobs/job-kinds.ts";
import type { JobRequest } from "../jobs/jobs.ts";
import type { Parts } from "../parts.ts";
import { definitionToCompressBy, runConversion } from "./conversions.ts";
import { exportFiles } from "./export.ts";
import { compress, decompress } from "./formats/conversion.ts";
import { importFiles } from "./import/import.ts";
import { load } from "./load/load.ts";
import { massUpdate } from "./load/mass-update.ts";
import { unload } from "./unload/unload.ts";
import { Upload } from "./upload.ts";

function jobOf(kind: JobKind, context: HandlerContext, database: number, files: number[]): JobRequest {
  return { kind, database, files, user: callerOf(context).name };
}

function requireReading(context: HandlerContext, database: number, files: readonly number[]): void {
  for (const file of files) requireRight(callerOf(context), Right.READ, { database, file });
}

export function movingRoutes(parts: Parts): Routes {
  const { jobs, settings, catalog } = parts;
  return (router) =>
    router.service(UtilitiesService, {
      async load(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        const request = jobOf("load", context, start.database, [start.file]);
        return jobs.attached(request, context.signal, (job) => load(parts, job, start, upload));
      },

      async *massUpdate(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        const { load: target } = start;
        if (!target) throw new InputError("a mass update must name its file");
        const request = jobOf("mass-update", context, target.database, [target.file]);
        yield* jobs.attachedStream(request, context.signal, (job) =>
          massUpdate(parts, job, target, start, upload),
        );
      },

      async *unload(start, context) {
        requireReading(context, start.database, [start.file]);
        const request = jobOf("unload", context, start.database, [start.file]);
        yield* jobs.attachedStream(request, context.signal, (job) => unload(parts, job, start));
      },

      async *compress(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        const definition = await definitionToCompressBy(parts, start, context.signal);
        const request = jobOf("compress", context, start.database, start.file === 0 ? [] : [start.file]);
        yield* jobs.attachedStream(request, context.signal, (job) =>
          runConversion(job, upload, (bytes) => compress(definition, start, bytes)),
        );
      },

      async *decompress(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        yield* jobs.attachedStream(jobOf("decompress", context, 0, []), context.signal, (job) =>
          runConversion(job, upload, (bytes) => decompress(start, bytes)),
        );
      },

      async *exportFiles({ database, files: wanted }, context) {
        requireReading(context, database, wanted);
        const files = (await chooseFiles(catalog, database, wanted)).chosen.map(({ file }) => file);
        requireReading(context, database, files);
        if (files.length === 0) throw new ConnectError(`database ${database} has no files`, Code.NotFound);
        const request = jobOf("export", context, database, files);
        yield* jobs.attachedStream(request, context.signal, (job) =>
          exportFiles(parts, job, database, files),
        );
      },

      async importFiles(requests, context) {
        const upload = new Upload(requests, settings.uploadIdleMs);
        const start = await upload.start(context.signal);
        const request = jobOf(
          "import",
          context,
          start.database,
          start.newFiles.length > 0 ? start.newFiles : start.files,
        );
        return jobs.attached(request, context.signal, (job) => importFiles(parts, job, start, upload));
      },
    });
}
