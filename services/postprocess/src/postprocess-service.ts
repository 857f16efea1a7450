import type { ServiceImpl } from "@connectrpc/connect";
import type { PostprocessService } from "@inverta/api/postprocess/v1/postprocess";
import type { Catalog } from "@inverta/catalog";
import { callerOf } from "@inverta/service";
import { overDefault } from "./jobs/look-up.ts";
import { type LogRuns, requireProfileRights } from "./log-runs.ts";
import { runMetrics } from "./metrics.ts";

export function postprocessService(catalog: Catalog, runs: LogRuns): ServiceImpl<typeof PostprocessService> {
  return {
    async *run({ profile: given, name }, { signal, values }) {
      const profile = await overDefault(catalog, given);
      requireProfileRights(callerOf({ values }), profile);
      const steps = runs.run(profile, { name, signal });
      for await (const step of runMetrics.measureSteps("run", signal, steps)) {
        if (step.kind === "summary") yield { step: { case: "summary", value: step.summary } };
        else if (step.kind === "part")
          yield { step: { case: "part", value: { name: step.name, data: step.bytes } } };
        else yield { step: { case: "progress", value: { imagesRead: BigInt(step.imagesRead) } } };
      }
    },

    async analyze({ profile: given }, { signal, values }) {
      const profile = await overDefault(catalog, given);
      requireProfileRights(callerOf({ values }), profile);
      return { files: await runs.analyze(profile, signal) };
    },
  };
}
