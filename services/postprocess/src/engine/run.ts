import { create } from "@bufbuild/protobuf";
import { type RunSummary, RunSummarySchema } from "@inverta/api/postprocess/v1/postprocess";
import { InputError } from "@inverta/encoding";
import type { SortOptions } from "@inverta/sort";
import { CombinedWriter } from "./combined/writer.ts";
import { describeEvent, type FileRun } from "./file-run.ts";
import { selectImages } from "./modes.ts";
import { Outputs, type OutputWriter, type PartStep } from "./outputs.ts";
import { eventsExtension, exceptionsExtension, totalsExtension } from "./profile/output-names.ts";
import type { Plan } from "./profile/plan.ts";
import { decodeRows, sourceFileOf } from "./rows.ts";
import type { Sink, SinkRequest } from "./sinks/contract.ts";
import { openSink } from "./sinks/open-sink.ts";
import { type FileCursor, SortedChanges } from "./sorted-changes.ts";
import type { Source } from "./source.ts";
import { totalsLine } from "./totals.ts";

export interface RunOptions extends SortOptions {
  readonly signal?: AbortSignal;
}

/** Every output has at least one part, and the summary comes last. */
export type RunStep =
  { kind: "progress"; imagesRead: number } | PartStep | { kind: "summary"; summary: RunSummary };

interface Writing {
  readonly source: Source;
  readonly plan: Plan;
  readonly outputs: Outputs;
  readonly combined: CombinedWriter | undefined;
  readonly surveyed: FileCursor;
  readonly written: FileCursor;
  readonly summary: RunSummary;
}

/** Source, sort, mode, sink. It works only as fast as its steps are taken, and frees all when they no longer are. */
export async function* run(source: Source, plan: Plan, options: RunOptions): AsyncGenerator<RunStep> {
  const [{ signal }, { rejoin }] = [options, source];
  const sorted = new SortedChanges(plan, options);
  const outputs = new Outputs();
  const summary = create(RunSummarySchema);
  try {
    for await (const changes of source.changes) {
      signal?.throwIfAborted();
      checkMode(source, plan);
      await sorted.add(changes);
      yield { kind: "progress", imagesRead: sorted.imagesRead };
    }
    checkMode(source, plan);

    const files = [...sorted.files.values()];
    const combinedName = plan.combinedName(sourceFileOf(source, files[0]?.file ?? 0).database);
    const combined = combinedName
      ? new CombinedWriter(outputs.open(combinedName), options.spillFolder)
      : undefined;
    const [surveyed, written] = [
      sorted.cursor({ counts: false, rejoin, signal }),
      sorted.cursor({ counts: true, rejoin, signal }),
    ];
    // The combined file is the main output, so it is listed first.
    if (combined) yield* combined.begin();
    for (const file of files)
      yield* writeFile(file, { source, plan, outputs, combined, surveyed, written, summary });
    if (combined) {
      yield* combined.end();
      yield* outputs.open(combinedName + totalsExtension)(totalsLine(plan.mode, files));
    }
    await source.finish?.();
    summary.warnings.unshift(...source.warnings);
    summary.rejected = BigInt(source.rejected);
    summary.outputs = outputs.list();
    yield { kind: "summary", summary };
  } finally {
    await sorted.close();
  }
}

/** Refuses layout options that do not suit the files, without reading a change. */
export async function checkLayouts(source: Source, plan: Plan): Promise<void> {
  for (const file of plan.layouts.keys()) {
    await sinkFor(source, plan, file, { async *survey() {}, onException() {} });
  }
}

function checkMode({ beforeImages }: Source, { mode }: Plan): void {
  if (beforeImages || mode === "delta") return;
  throw new InputError(
    `ADACDC's output has no before images of updates, so it supports only --mode delta, not ${mode}`,
  );
}

async function sinkFor(
  source: Source,
  plan: Plan,
  file: number,
  rows: Pick<SinkRequest, "survey" | "onException">,
): Promise<Sink> {
  const { database, layouts, namings } = sourceFileOf(source, file);
  const { format, mode } = plan;
  const [name, options] = [plan.nameOf(database, file), plan.layouts.get(file)];
  try {
    return await openSink({ format, mode, database, file, name, layouts, namings, options, ...rows });
  } catch (error) {
    throw error instanceof InputError && plan.layouts.size > 1
      ? new InputError(`file ${file}: ${error.message}`)
      : error;
  }
}

async function* writeFile(run: FileRun, writing: Writing): AsyncGenerator<PartStep> {
  const { source, plan, outputs, combined, surveyed, written, summary } = writing;
  const { file } = run;
  const { database } = sourceFileOf(source, file);
  const name = plan.nameOf(database, file);
  const writeExceptions = outputs.open(name + exceptionsExtension);
  let exceptions = "";
  const sink = await sinkFor(source, plan, file, {
    survey: () => decodeRows(source, file, selectImages(plan.mode, surveyed(run))),
    onException({ isn, field, found, kept }) {
      if (run.exceptions++ === 0) exceptions = "file,isn,field,found,kept\n";
      exceptions += `${file},${isn},${field},${found},${kept}\n`;
    },
  });

  async function* data(): AsyncGenerator<Uint8Array> {
    yield new Uint8Array();
    for await (const rows of decodeRows(source, file, selectImages(plan.mode, written(run), run))) {
      for (const { flag } of rows) run.rowsWritten[flag]++;
      yield* sink.write(rows);
      // So that exceptions are taken even while the sink holds its bytes back.
      if (exceptions) yield new Uint8Array();
    }
    yield* sink.end();
  }

  const section = await combined?.section();
  try {
    const writeData: OutputWriter = outputs.open(sink.dataName);
    for await (const bytes of data()) {
      if (section) await section.append(bytes);
      else yield* writeData(bytes);
      if (exceptions) yield* writeExceptions(exceptions);
      exceptions = "";
    }
    const totals = totalsLine(plan.mode, [run]);
    const events = run.events.map(describeEvent);
    const rows = Object.values(run.rowsWritten).reduce((sum, count) => sum + count);
    if (section) {
      yield* section.parts({
        database,
        file,
        name: sink.dataName,
        rows,
        rowBytes: sink.rowBytes ?? 0,
        totals,
        events,
      });
    }
    for (const companion of sink.companions) yield* outputs.open(companion.name)(companion.bytes);
    if (events.length > 0) yield* outputs.open(name + eventsExtension)(`${events.join("\n")}\n`);
    if (!section) yield* outputs.open(name + totalsExtension)(totals);
  } finally {
    await section?.close();
  }
  summary.reports.push(run.report(name));
  summary.warnings.push(
    ...run.decisiveEvents.map(describeEvent),
    ...[...warningsOf(run, source, name), ...sink.warnings].map((warning) => `file ${file}: ${warning}`),
  );
}

function* warningsOf({ exceptions, outOfTurn }: FileRun, source: Source, name: string): Iterable<string> {
  if (exceptions > 0) {
    yield `repeating fields cut to their limits: ${exceptions}; see ${name}${exceptionsExtension}`;
  }
  // ADACDC's netting can give such sequences by itself.
  if (outOfTurn > 0 && source.beforeImages) {
    yield `stores of a record that was there, or changes of one that was not: ${outOfTurn}; the inputs may overlap, have a gap or be out of order`;
  }
}
