import { tmpdir } from "node:os";
import { EmptyValueRule } from "@inverta/api/nucleus/v1/apply";
import { type InputOptions, openInputs } from "@inverta/postprocess/engine";
import { endInputOn } from "../input.ts";
import { interruption } from "../interruption.ts";
import { note, print, printJson } from "../output.ts";
import { explainFullDisk } from "../output-files.ts";
import { type InputFlags, inputOptionsOf } from "../post/input-options.ts";
import { keepHeapSmall } from "../post/input-run.ts";
import { counted } from "../progress.ts";
import { ApplyCall, applyServiceOf } from "./apply-call.ts";
import { applyExtract, emptyValueRule, type Outcome, type Run } from "./apply-extract.ts";
import { type Target, targetOf } from "./target.ts";

export interface ApplyFlags extends InputFlags {
  db: number;
  file: number[];
  emptyNulls?: boolean;
  keepLargeValues?: boolean;
  reloaded?: boolean;
  rewind?: boolean;
  batch: number;
  workFolder?: string;
  json: boolean;
}

const defaultCodePage = 37;

export async function runApply(flags: ApplyFlags): Promise<void> {
  keepHeapSmall();
  const signal = interruption();
  endInputOn(signal);
  const spillFolder = flags.workFolder ?? tmpdir();
  const call = new ApplyCall(await applyServiceOf(flags.db), signal);
  const warnings: string[] = [];
  let lackingLargeValues = 0;
  try {
    const started = await call.send({ case: "start", value: { files: flags.file } });
    const targets = started.targets.map((target) => targetOf(target, flags.rewind === true));
    const run: Run = {
      call,
      targets,
      inputs: await inputsOf(flags, targets),
      spillFolder,
      batchRecords: flags.batch,
      emptyNulls: flags.emptyNulls === true,
      keepsLargeValues: flags.keepLargeValues === true,
      rewinds: flags.rewind === true,
      signal,
      warn(text) {
        warnings.push(text);
        note(`inverta: warning: ${text}`);
      },
      noteLacking(text) {
        lackingLargeValues++;
        note(`inverta: warning: ${text}; it stays as the file has it`);
      },
    };
    for (const target of targets) for (const warning of warningsOf(run, target)) run.warn(warning);
    const extracts: Outcome[] = [];
    for await (const outcome of applyAll(run, flags.reloaded === true)) {
      extracts.push(outcome);
      if (!flags.json) print(describe(outcome));
    }
    if (flags.json) printJson({ extracts, lackingLargeValues, warnings });
  } catch (error) {
    throw explainFullDisk(error, spillFolder, "give another folder with --work-folder");
  } finally {
    await call.close();
  }
}

async function inputsOf(flags: ApplyFlags, targets: readonly Target[]): Promise<InputOptions> {
  const own = new Map(
    targets.map(({ file, layout: { fdt } }) => [file, { file, fdt, name: `the FDT of file ${file}` }]),
  );
  const inputs = await inputOptionsOf(flags, { database: 0, files: [...own.keys()], ownDefinitions: own });
  if (!inputs) throw new Error("there are no extracts");
  return inputs;
}

async function* applyAll(run: Run, reloaded: boolean): AsyncGenerator<Outcome> {
  const { inputs } = run;
  // Opening reads nothing, but finds a missing extract before the first is applied.
  const extracts = await Promise.all(
    inputs.paths.map(async (path, at) => {
      const definitions = inputs.definitions
        .filter(({ fromInput = 0 }) => fromInput <= at)
        .map((definition) => ({ ...definition, fromInput: undefined }));
      const source = await openInputs({ ...inputs, paths: [path], definitions });
      return { name: path === "-" ? "standard input" : path, source, reloaded: reloaded && at === 0 };
    }),
  );
  for (const extract of extracts) {
    yield* applyExtract(run, extract);
    for (const warning of extract.source.warnings) run.warn(warning);
  }
}

function* warningsOf(run: Run, { file, layout, takesPrograms }: Target): Generator<string> {
  if (takesPrograms)
    yield `programs can update file ${file} too; "inverta file set --replication-updates-only" keeps them out`;
  const { ebcdic, number } = layout.storage.codePage;
  if (ebcdic && number !== defaultCodePage && run.inputs.codePage === undefined)
    yield `file ${file} is in code page ${number}, but the extracts are read as ${defaultCodePage}; see --code-page`;
  const nullable = layout.elementaryFields.filter((field) => field.nullable && !field.notNull);
  if (nullable.length > 0 && emptyValueRule(run) === EmptyValueRule.KEEPS_NULL)
    yield `ADASEL writes a null as an empty value, so in ${nullable.map(({ name }) => name).join(", ")} of file ${file} stored nulls stay, and new ones become empty; see --empty-nulls`;
}

function describe({ input, file, outcome, records, stored, updated, deleted }: Outcome): string {
  if (outcome === "empty") return `${input} has no changes of file ${file}.`;
  if (outcome === "repeated") return `${input} was already applied to file ${file}; nothing changed.`;
  const counts = Object.entries({ stored, updated, deleted }).map(
    ([what, count]) => `${count.toLocaleString("en-US")} ${what}`,
  );
  return `${outcome === "resumed" ? "Finished applying" : "Applied"} ${input} to file ${file}: ${counted(records, "record")}; ${counts.join(", ")}.`;
}
