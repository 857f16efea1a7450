import { setImmediate } from "node:timers/promises";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  Framing as FramingMessage,
  type SelectionService,
  type SelectRequest,
  type SelectResponseSchema,
} from "@inverta/api/cdc/v1/selection";
import { type Catalog, fileNumberMax } from "@inverta/catalog";
import { codePage, InputError } from "@inverta/encoding";
import { defaultCodePage } from "@inverta/record";
import { dataForm, type Framing } from "@inverta/sequential";
import { type Caller, callerOf, requireRead } from "@inverta/service";
import { atPosition, type Plog, rangeOf, readTracedStretch } from "../extract/log-stretch.ts";
import type { RunLimit } from "../extract/run-limit.ts";
import { Outputs } from "./outputs.ts";
import { parseStatements } from "./parse.ts";
import { Report } from "./report.ts";
import { SelectionRun } from "./selection-run.ts";

type Step = MessageInitShape<typeof SelectResponseSchema>;

interface Parts {
  catalog: Catalog;
  plog: Plog;
  limit: RunLimit;
}

const framings: Partial<Record<FramingMessage, Framing>> = {
  [FramingMessage.UNSPECIFIED]: "rdw",
  [FramingMessage.RECORD_WORDS]: "rdw",
  [FramingMessage.BLOCKS]: "blocked",
  [FramingMessage.NONE]: "none",
};

const messageBytes = 256 * 1024;

export function selectionService(parts: Parts): ServiceImpl<typeof SelectionService> {
  return {
    select: (request, context) => parts.limit.run(select(parts, request, callerOf(context), context.signal)),
  };
}

function outputsFor(request: SelectRequest, numbers: readonly number[]): Outputs {
  const framing = framings[request.framing];
  if (!framing) throw new InputError(`there is no framing ${request.framing}`);
  const form = dataForm({
    codePage: request.codePage || undefined,
    wideCodePage: request.wideCodePage || undefined,
    countBytes: request.countBytes || undefined,
  });
  return new Outputs(numbers, form, framing);
}

async function* select(
  { catalog, plog }: Parts,
  request: SelectRequest,
  caller: Caller,
  signal: AbortSignal,
): AsyncGenerator<Step> {
  const { database, checkpointFile } = request;
  const statements = parseStatements(request.statements);
  // FROM USER covers all files, and C5 data belongs to none.
  const read = statements.selections.map(({ file = 0 }) => (file === checkpointFile ? 0 : file));
  requireRead(caller, database, read);
  const [report, outputs] = [new Report(statements), outputsFor(request, statements.outputs)];
  if (checkpointFile > fileNumberMax) throw new InputError(`file numbers end with ${fileNumberMax}`);
  const edition = (await catalog.databases.find(database))?.edition;
  if (!edition) throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);

  const range = await rangeOf(plog, { database, files: [], start: request.start, end: request.end }, signal);
  const isCut = request.start?.point.case === undefined && range.afterPosition > 0n;
  for (const { fromMicros } of isCut ? statements.selections : []) {
    // It refuses a time that retention has deleted, where reading on would give an incomplete answer.
    const time = fromMicros > 0 && timestampFromMs(Math.floor(fromMicros / 1000));
    if (time) await plog.findPosition({ database, point: { case: "time", value: time } }, { signal });
  }
  const run = new SelectionRun({
    versionsOf: (file) => catalog.files.versionsAsOf(database, file, Number(range.untilPosition)),
    afterPosition: Number(range.afterPosition),
    checkpointFile,
    idPage: codePage(defaultCodePage(edition)),
    report,
    outputs,
  });
  for (const selection of statements.selections) await run.add(selection);
  yield { step: { case: "plan", value: { range, outputs: [...statements.outputs], test: statements.test } } };

  if (!statements.test) {
    const named = statements.selections.flatMap(({ file }) => file ?? []);
    const stretch = {
      database,
      // C5 data belongs to no file, so plog's filter would drop it.
      files: named.includes(checkpointFile) ? [] : [...new Set(named)],
      history: range.history,
      start: atPosition(range.afterPosition),
      end: atPosition(range.untilPosition),
    };
    const results = (position: bigint): Step => ({
      step: { case: "results", value: { position, report: report.take(), outputs: outputs.take() } },
    });
    for await (const { entries, position } of readTracedStretch("select", plog, stretch, signal)) {
      for (const entry of entries) {
        for await (const _ of run.read(entry)) {
          if (report.readyCharacters + outputs.readyBytes < messageBytes) continue;
          yield results(entry.position - 1n);
          await setImmediate(undefined, { signal });
        }
      }
      yield results(position);
    }
    outputs.end();
    yield results(range.untilPosition);
  }
  const { imagesRead, imagesDisplayed } = run;
  const warnings = [...run.warnings, ...outputs.warnings];
  if (isCut && statements.selections.some(({ fromMicros }) => fromMicros <= 0))
    warnings.push(
      `retention has deleted the log up to position ${range.afterPosition}, so earlier images are missing`,
    );
  yield {
    step: {
      case: "summary",
      value: { imagesRead, imagesDisplayed, recordsWritten: outputs.recordsWritten, warnings },
    },
  };
}
