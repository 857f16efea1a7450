import { once } from "node:events";
import { PassThrough } from "node:stream";
import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import { type RecordDifference, type TargetService, TargetState } from "@inverta/api/cdc/v1/target";
import type { NewTarget, Target } from "@inverta/catalog";
import { callerOf, messageOf, requireRead } from "@inverta/service";
import type { Adapters } from "./adapters.ts";
import { type Comparison, compareTarget, type Summary } from "./compare/compare.ts";
import { checkRoom, planTarget } from "./new-target.ts";
import {
  checkUrl,
  inTransaction,
  isPostgresFailure,
  UnreachableError,
  withConnection,
} from "./postgres/connection.ts";
import { AlteredTableError, dropTables, ForeignTableError } from "./postgres/relations.ts";
import { deleteState } from "./postgres/state.ts";
import { logPositions, readerOf, type Source } from "./source.ts";
import { awaitTarget, describeTarget, findTarget } from "./status.ts";

/** Each holds a stream from plog and some megabytes of rows, and while loading a connection to the catalog. */
const TARGETS_MAX = 64;
const COMPARISONS_MAX = 8;
const COMPARE_ATTEMPTS_MAX = 3;

export function targetService(source: Source, adapters: Adapters): ServiceImpl<typeof TargetService> {
  const { catalog, urls } = source;
  let comparisons = 0;
  return {
    async addTarget(request, { signal }) {
      const { target: wanted, tables } = await planTarget(catalog, request);
      let created: Target | undefined;
      let unreachable: UnreachableError | undefined;
      if (!(await catalog.targets.find(wanted.name))) {
        if ((await catalog.targets.list()).length >= TARGETS_MAX)
          throw new ConnectError(
            `there are ${TARGETS_MAX} targets, which is the limit`,
            Code.ResourceExhausted,
          );
        await checkRoom(wanted, tables, signal).catch((error: unknown) => {
          if (!(error instanceof UnreachableError)) throw explained(error);
          unreachable = error;
        });
        signal.throwIfAborted();
        created = await catalog.targets.create({ ...wanted, url: urls.seal(wanted.url) });
      }
      const target = created ?? (await findTarget(catalog, wanted.name));
      checkSame({ ...target, url: urls.open(target.url) }, wanted);
      await adapters.refresh();
      const status = await describeTarget(catalog, adapters, target);
      // The adapter would take as long again to find that out.
      if (unreachable) [status.state, status.problem] = [TargetState.FAILING, unreachable.message];
      return { target: status, created: created !== undefined };
    },

    async listTargets({ database }) {
      if (database !== 0 && !(await catalog.databases.find(database)))
        throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
      const chosen = (await catalog.targets.list()).filter(
        (each) => database === 0 || each.database === database,
      );
      return { targets: await Promise.all(chosen.map((each) => describeTarget(catalog, adapters, each))) };
    },

    async *awaitTarget({ name }, { signal }) {
      for await (const target of awaitTarget(catalog, adapters, name, signal)) yield { target };
    },

    async updateTarget({ name, paused, reload, url }) {
      if (url !== undefined) checkUrl(url);
      await catalog.targets.update(await findTarget(catalog, name), {
        paused,
        reload,
        url: url && urls.seal(url),
      });
      await adapters.refresh();
      return { target: await describeTarget(catalog, adapters, await findTarget(catalog, name)) };
    },

    async removeTarget(request, { signal }) {
      const target = await findTarget(catalog, request.name);
      await adapters.whileStopped(target, async () => {
        await leave(source, target, request.dropTables, signal).catch((error: unknown) => {
          if (request.dropTables)
            throw explained(error, "the tables cannot be dropped, so nothing was changed: ");
          source.log.warn(
            { err: error, target: target.name },
            "a removed target's position stays in its schema",
          );
        });
        // The pin goes first: after a crash in between, the target places it again.
        await catalog.readers.remove(readerOf(target));
        await catalog.targets.delete(target);
      });
      return {};
    },

    async *compareTarget({ name }, context) {
      const target = await findTarget(catalog, name);
      requireRead(callerOf(context), target.database, target.files);
      if (comparisons >= COMPARISONS_MAX)
        throw new ConnectError(
          `${COMPARISONS_MAX} comparisons are running, which is the limit`,
          Code.ResourceExhausted,
        );
      const done = new AbortController();
      const signal = AbortSignal.any([context.signal, done.signal]);
      const responses = new PassThrough({ objectMode: true, highWaterMark: 1 });
      const report = async (differences: RecordDifference[]): Promise<void> => {
        if (!responses.write({ differences })) await once(responses, "drain", { signal });
      };
      comparisons++;
      const comparing = compareCaughtUp({ source, target, signal, report }, adapters)
        .then((summary) => ({ summary }))
        .catch((error: unknown) => ({ error }))
        .finally(() => {
          comparisons--;
          responses.end();
        });
      try {
        yield* responses;
        const outcome = await comparing;
        if ("error" in outcome) throw explained(outcome.error);
        yield outcome;
      } finally {
        done.abort();
      }
    },
  };
}

async function compareCaughtUp(comparison: Comparison, adapters: Adapters): Promise<Summary> {
  const { source, target, signal } = comparison;
  const { end } = await logPositions(source.catalog, target.database);
  for (let attempt = 1; attempt <= COMPARE_ATTEMPTS_MAX; attempt++) {
    await Array.fromAsync(awaitTarget(source.catalog, adapters, target.name, signal), () => {});
    const summary = await compareTarget(comparison);
    if (summary) return { ...summary, lag: BigInt(Math.max(0, end - Number(summary.position))) };
  }
  throw new ConnectError(
    "a file was changed as a whole, or restored, and the target has not followed that yet",
    Code.FailedPrecondition,
  );
}

async function leave({ urls }: Source, target: Target, drop: boolean, signal: AbortSignal): Promise<void> {
  return withConnection(urls.open(target.url), signal, (sql) =>
    inTransaction(sql, async (sql) => {
      const state = await deleteState(sql, target);
      if (drop) await dropTables(sql, target, state?.files.flatMap(({ tables }) => tables) ?? []);
    }),
  );
}

function checkSame(target: Target, wanted: NewTarget): void {
  const other = Object.entries(wanted).find(
    ([key, value]) => !isDeepStrictEqual(Reflect.get(target, key), value),
  );
  if (other)
    throw new ConnectError(
      `target ${target.name} already exists, and differs in: ${other[0]}`,
      Code.AlreadyExists,
    );
}

/** What a target's server says is the caller's business, unlike a failure of our own. */
function explained(error: unknown, prefix = ""): unknown {
  const isExplained =
    error instanceof ForeignTableError || error instanceof AlteredTableError || isPostgresFailure(error);
  return isExplained ? new ConnectError(prefix + messageOf(error), Code.FailedPrecondition) : error;
}
