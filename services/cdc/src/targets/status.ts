import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type Target as TargetMessage, TargetSchema, TargetState } from "@inverta/api/cdc/v1/target";
import type { Catalog, Target } from "@inverta/catalog";
import { givenUpMessage } from "./adapter.ts";
import type { Adapters } from "./adapters.ts";
import { checkTargetName } from "./new-target.ts";
import { urlWithoutSecrets } from "./postgres/connection.ts";
import { logPositions, readerOf } from "./source.ts";

const REPORT_EVERY_MS = 2000;

export async function findTarget(catalog: Catalog, name: string): Promise<Target> {
  checkTargetName(name);
  const target = await catalog.targets.find(name);
  if (!target) throw new ConnectError(`there is no target ${name}`, Code.NotFound);
  return target;
}

export async function describeTarget(
  catalog: Catalog,
  adapters: Adapters,
  target: Target,
): Promise<TargetMessage> {
  const { name, database, schema } = target;
  const givenUp = (await catalog.readers.find(readerOf(target)))?.givenUp;
  const { end } = await logPositions(catalog, database);
  const adapter = adapters.find(target);
  const { position, fileStatus } = adapter?.status ?? target;
  let problem = adapter?.problem ?? "";
  let state: TargetState = TargetState.RUNNING;
  // A reload that is just starting has yet to pin the log again.
  if (givenUp && !(adapter?.isLoading && !problem))
    [state, problem] = [TargetState.GIVEN_UP, givenUpMessage(givenUp)];
  else if (target.paused) state = TargetState.PAUSED;
  else if (problem) state = TargetState.FAILING;
  else if (adapter?.isLoading ?? true) state = TargetState.LOADING;
  return create(TargetSchema, {
    name,
    database,
    files: target.files.map((file) => fileStatus.find((each) => each.file === file) ?? { file }),
    url: urlWithoutSecrets(target.url),
    schema,
    state,
    position: position === null ? undefined : BigInt(position),
    lag: BigInt(Math.max(0, end - (position ?? end))),
    problem,
    recordsLoaded: BigInt(state === TargetState.LOADING ? (adapter?.recordsLoaded ?? 0) : 0),
  });
}

/** A target's status now and then, until it has reached the log's present end or stands still. */
export async function* awaitTarget(
  catalog: Catalog,
  adapters: Adapters,
  name: string,
  signal: AbortSignal,
): AsyncGenerator<TargetMessage> {
  const { end } = await logPositions(catalog, (await findTarget(catalog, name)).database);
  for (;;) {
    await adapters.refresh();
    const target = await findTarget(catalog, name);
    const adapter = adapters.find(target);
    const isBusy = (): boolean =>
      adapter?.isStopped === false &&
      adapter.problem === "" &&
      (adapter.isLoading || (adapter.status.position ?? 0) < end);
    const deadline = performance.now() + REPORT_EVERY_MS;
    while (isBusy() && performance.now() < deadline)
      await adapter?.changed.wait(signal, deadline - performance.now());
    if (adapter?.isStopped) continue;
    const status = await describeTarget(catalog, adapters, target);
    yield status;
    const isBehind = status.state === TargetState.RUNNING && Number(status.position) < end;
    if (!adapter || (status.state !== TargetState.LOADING && !isBehind)) return;
  }
}
