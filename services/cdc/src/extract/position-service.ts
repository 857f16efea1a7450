import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { ExtractPositionSchema, ExtractPositionService } from "@inverta/api/cdc/v1/extract_position";
import type { Catalog, ExtractPosition } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { type Caller, callerOf, mayWatch, requireRead } from "@inverta/service";
import { latestDefinitions, type Plog, rangeOf, type Stretch } from "./log-stretch.ts";

type Name = Pick<ExtractPosition, "database" | "name">;

const positionsMax = 1000;
const pathCharactersMax = 4096;
const revisionMax = 2 ** 31 - 1;

export function positionService(catalog: Catalog, plog: Plog): ServiceImpl<typeof ExtractPositionService> {
  const positions = catalog.extractPositions;

  async function messageOf(row: ExtractPosition): Promise<MessageInitShape<typeof ExtractPositionSchema>> {
    const { database, name, id, revision, files, history, position, lastRunAt, prepared } = row;
    const reader = await catalog.readers.find({ database, kind: "extract", name });
    return {
      name,
      id,
      revision,
      files,
      history,
      position: BigInt(position),
      lastRunTime: lastRunAt ? timestampFromDate(lastRunAt) : undefined,
      prepared: prepared ? { ...prepared, untilPosition: BigInt(prepared.untilPosition) } : undefined,
      problem: reader?.givenUp ?? "",
    };
  }

  async function placeOf(
    database: number,
    start: Stretch["start"],
    signal: AbortSignal,
    toEnd = false,
  ): Promise<Pick<ExtractPosition, "history" | "position">> {
    const range = await rangeOf(plog, { database, files: [], start }, signal);
    return { history: range.history, position: Number(toEnd ? range.untilPosition : range.afterPosition) };
  }

  /** Refuses what cannot name a position. */
  async function checked({ database, name }: Name): Promise<Name> {
    if (!/^[A-Za-z0-9][\w-]{0,63}$/.test(name)) {
      throw new InputError(
        `the name ${quoteInput(name)} must have 1 to 64 ASCII letters, digits, hyphens and underscores, and start with a letter or digit`,
      );
    }
    await latestDefinitions(catalog, { database, files: [] });
    return { database, name };
  }

  async function checkRights(caller: Caller, id: string): Promise<void> {
    const row = await positions.findById(id);
    if (row) requireRead(caller, row.database, row.files);
  }

  return {
    async openPosition(request, { signal, values }) {
      const name = await checked(request);
      const { database, start } = request;
      let row = await positions.find(name);
      requireRead(callerOf({ values }), database, (row ?? request).files);
      const files = (await latestDefinitions(catalog, request)).map(({ file }) => file);
      if (!row) {
        if ((await positions.list(database)).length >= positionsMax) {
          throw new ConnectError(`a database can have ${positionsMax} positions`, Code.ResourceExhausted);
        }
        row = await positions.create({ ...name, files, ...(await placeOf(database, start, signal)) });
        if (!row) throw overtaken();
        return { position: await messageOf(row), created: true };
      }
      if (files.length > 0 && files.join() !== row.files.join()) {
        const own = row.files.length === 0 ? "all files" : `the files ${row.files.join(",")}`;
        throw new ConnectError(
          `position ${row.name} is for ${own}; other files need a position of their own`,
          Code.FailedPrecondition,
        );
      }
      // A first run that failed may be repeated just as it was typed.
      if (start && row.lastRunAt) {
        const message = `position ${row.name} continues after ${row.position}; leave the start out, or reset the position`;
        throw new ConnectError(message, Code.FailedPrecondition);
      }
      if (start && !row.prepared) {
        const place = await placeOf(database, start, signal);
        if (place.position !== row.position) row = await positions.reset(name, place, row);
        if (!row) throw overtaken();
      }
      return { position: await messageOf(row) };
    },

    async prepareRun({ id, revision, run }, context) {
      await checkRights(callerOf(context), revisionOf(id, revision).id);
      if (!run) throw new InputError("the run is missing");
      const { draft, output, checksum } = run;
      if ([draft, output, checksum].some((text) => text.length > pathCharactersMax || text.includes("\0"))) {
        throw new InputError(`a run's paths may have ${pathCharactersMax} characters, and no zero byte`);
      }
      const prepared = { untilPosition: Number(run.untilPosition), draft, output, checksum };
      if (!(await positions.prepare(revisionOf(id, revision), prepared))) throw overtaken();
      return {};
    },

    async settleRun({ id, revision, published }, context) {
      await checkRights(callerOf(context), revisionOf(id, revision).id);
      await positions.settle(revisionOf(id, revision), published);
      return {};
    },

    async listPositions({ database }, context) {
      await latestDefinitions(catalog, { database, files: [] });
      const rows = (await positions.list(database)).filter(({ files }) =>
        mayWatch(callerOf(context), database, files),
      );
      return { positions: await Promise.all(rows.map(messageOf)) };
    },

    async resetPosition(request, { signal }) {
      const name = await checked(request);
      const row = await positions.reset(
        name,
        await placeOf(name.database, request.start, signal, request.toEnd),
      );
      if (!row) throw noPosition(name);
      return { position: await messageOf(row) };
    },

    async deletePosition(request) {
      if (!(await positions.remove(await checked(request)))) throw noPosition(request);
      return {};
    },
  };
}

function revisionOf(id: string, revision: number): { id: string; revision: number } {
  if (/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id) && revision <= revisionMax)
    return { id, revision };
  throw new InputError(`no position has the ID ${quoteInput(id)} and revision ${revision}`);
}

function overtaken(): ConnectError {
  return new ConnectError(
    "another run has taken this stretch, or the position was changed meanwhile",
    Code.Aborted,
  );
}

function noPosition({ database, name }: Name): ConnectError {
  return new ConnectError(`database ${database} has no position ${name}`, Code.NotFound);
}
