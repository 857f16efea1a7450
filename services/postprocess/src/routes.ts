import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import * as api from "@inverta/api/postprocess/v1/postprocess";
import { InputError } from "@inverta/encoding";
import type { Routes } from "@inverta/service";
import { type Format, type Mode, type Output, type RunStep, run } from "./engine/index.ts";
import { type ExtractClient, LogSource } from "./log-source.ts";

interface Parts {
  cdc: ExtractClient;
  spillFolder: string;
  memoryBytes: number;
  runsMax: number;
}

const modes: Partial<Record<api.Mode, Mode>> = {
  [api.Mode.UNSPECIFIED]: "delta",
  [api.Mode.DELTA]: "delta",
  [api.Mode.FIRST_LAST]: "first-last",
  [api.Mode.ALL]: "all",
};

const formats: Partial<Record<api.Format, Format>> = {
  [api.Format.UNSPECIFIED]: "fixed",
  [api.Format.FIXED]: "fixed",
  [api.Format.CSV]: "csv",
  [api.Format.JSON_LINES]: "jsonl",
};

const outputs: Record<Output, api.Output> = {
  data: api.Output.DATA,
  layout: api.Output.LAYOUT,
  totals: api.Output.TOTALS,
};

export function routes({ cdc, spillFolder, memoryBytes, runsMax }: Parts): Routes {
  let runs = 0;
  return (router) =>
    router.service(api.PostprocessService, {
      async *run(request, { signal }) {
        const [mode, format] = [modes[request.mode], formats[request.format]];
        if (!mode) throw new InputError(`there is no mode ${request.mode}`);
        if (!format) throw new InputError(`there is no format ${request.format}`);
        if (runs >= runsMax) {
          const message = `${runs} runs are under way, which is the limit; try again later`;
          throw new ConnectError(message, Code.ResourceExhausted);
        }
        runs++;
        try {
          const source = new LogSource(cdc, request, signal);
          for await (const step of run(source, { mode, format, spillFolder, memoryBytes, signal })) {
            yield responseOf(step, source);
          }
        } catch (error) {
          if ((error as NodeJS.ErrnoException).code !== "ENOSPC") throw error;
          throw new ConnectError("the disk of the postprocess work folder is full", Code.ResourceExhausted);
        } finally {
          runs--;
        }
      },
    });
}

function responseOf(
  step: RunStep,
  { range, warnings }: LogSource,
): MessageInitShape<typeof api.RunResponseSchema> {
  switch (step.kind) {
    case "progress":
      return { step: { case: "progress", value: { imagesRead: BigInt(step.imagesRead) } } };
    case "part":
      return {
        step: { case: "part", value: { output: outputs[step.output], data: Buffer.from(step.text) } },
      };
    case "summary": {
      const counts = Object.entries(step.totals.rowsWritten).map(([flag, count]) => [flag, BigInt(count)]);
      const value = {
        imagesRead: BigInt(step.totals.imagesRead),
        rowsWritten: Object.fromEntries(counts),
        warnings: [...warnings, ...step.warnings.map((warning) => `column ${warning}`)],
        history: range?.history,
        afterPosition: range?.afterPosition,
        untilPosition: range?.untilPosition,
      };
      return { step: { case: "summary", value } };
    }
  }
}
