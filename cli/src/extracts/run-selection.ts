import { Code, ConnectError } from "@connectrpc/connect";
import {
  Framing,
  type SelectionPlan,
  SelectionService,
  type SelectionSummary,
} from "@inverta/api/cdc/v1/selection";
import { connectTo } from "@inverta/service/client";
import type { SelectOptions } from "../commands/cdc/select.ts";
import { UsageError } from "../failure.ts";
import { readDefinitionText } from "../fdt-file.ts";
import { write } from "../output.ts";
import { OutputFiles } from "../output-files.ts";
import { openPlatform } from "../platform.ts";
import { withProgress } from "../progress.ts";
import { explainBrokenCall } from "./broken-call.ts";
import { pointsOf } from "./options.ts";

const framings = { rdw: Framing.RECORD_WORDS, blocked: Framing.BLOCKS, none: Framing.NONE };

export interface SelectionOutcome {
  plan: SelectionPlan;
  summary: SelectionSummary;
  /** Of the plan's outputs. */
  paths: string[];
}

/** Prints the report as it comes. The EXPAn files appear whole or not at all. */
export async function runSelection(
  path: string,
  options: SelectOptions,
  signal: AbortSignal,
): Promise<SelectionOutcome> {
  const { db: database, checkpointFile, codePage, wideCodePage, countBytes, out } = options;
  const request = {
    ...pointsOf(options),
    ...{ database, checkpointFile, codePage, wideCodePage, countBytes },
    statements: await readDefinitionText(path),
    framing: framings[options.framing],
  };
  const platform = await openPlatform();
  const service = connectTo(SelectionService, platform.address("cdc"), platform.token);
  const files = new OutputFiles(out ?? "");
  const ended = new AbortController();
  let plan: SelectionPlan | undefined;
  let position = 0n;

  async function begin({ outputs, test }: SelectionPlan): Promise<void> {
    if (test || outputs.length === 0) return;
    if (!out)
      throw new UsageError(`the statements write to EXPA${outputs[0]}; name a folder for it with --out`);
    for (const output of outputs) await files.append(`EXPA${output}`, new Uint8Array());
  }

  async function receive(): Promise<SelectionOutcome> {
    for await (const { step } of service.select(request, {
      signal: AbortSignal.any([signal, ended.signal]),
    })) {
      if (step.case === "plan") {
        plan = step.value;
        await begin(plan);
      } else if (step.case === "results") {
        const { report, outputs } = step.value;
        position = step.value.position;
        if (report) await write(options.json ? `${JSON.stringify({ report })}\n` : report);
        for (const [output, bytes] of Object.entries(outputs)) await files.append(`EXPA${output}`, bytes);
      } else if (step.case === "summary" && plan)
        return { plan, summary: step.value, paths: await files.publish() };
    }
    throw new Error("the selection ended before it was complete");
  }

  try {
    return await withProgress(() => `Read up to position ${position}…`, receive);
  } catch (error) {
    const inStatements =
      error instanceof ConnectError &&
      error.code === Code.InvalidArgument &&
      /^(line \d|the statements)/.test(error.rawMessage);
    throw inStatements ? new Error(`${path}: ${error.rawMessage}`) : explainBrokenCall(error);
  } finally {
    ended.abort();
    await files.close();
  }
}
