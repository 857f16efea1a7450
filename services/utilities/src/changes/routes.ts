import type { FileChange } from "@inverta/api/nucleus/v1/file_change";
import { RebuildService } from "@inverta/api/utilities/v1/rebuild";
import { InputError } from "@inverta/encoding";
import { callerOf, type Routes } from "@inverta/service";
import type { JobKind } from "../jobs/job-kinds.ts";
import type { Parts } from "../parts.ts";
import { rebuildFile } from "./rebuild-file.ts";

const jobKinds: Partial<Record<FileChange["kind"]["case"] & string, JobKind>> = {
  invert: "invert",
  reinvert: "invert",
  release: "release",
  reorder: "reorder",
};

export function changeRoutes(parts: Parts): Routes {
  return (router) =>
    router.service(RebuildService, {
      async rebuildFile(request, context) {
        const { database, file, change } = request;
        if (!change?.kind.case) throw new InputError("the request names no change");
        const kind = jobKinds[change.kind.case] ?? "change";
        const job = { kind, database, files: [file], user: callerOf(context).name };
        return { job: await parts.jobs.start(job, (running) => rebuildFile(parts, running, request)) };
      },
    });
}
