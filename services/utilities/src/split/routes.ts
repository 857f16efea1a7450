import { SplitService } from "@inverta/api/utilities/v1/split";
import { callerOf, type Routes } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { removePartitions } from "./leftovers.ts";
import { planSplit } from "./plan.ts";
import { splitFile } from "./split-file.ts";

export function splitRoutes(parts: Parts): Routes {
  parts.jobs.onUnfinished("split", (leftovers) => removePartitions(parts, leftovers));
  return (router) =>
    router.service(SplitService, {
      async splitFile(request, context) {
        const { database, file } = request;
        // What can be refused at once is, before any user meets the lock.
        await planSplit(parts, request, context.signal);
        const job = { kind: "split" as const, database, files: [file], user: callerOf(context).name };
        return { job: await parts.jobs.start(job, (running) => splitFile(parts, running, request)) };
      },
    });
}
