import { randomBytes } from "node:crypto";
import { advertised, startCallServer } from "@inverta/call-server";
import type { Database } from "@inverta/catalog";
import type { HyperExit } from "@inverta/record";
import {
  loadHyperExits,
  metrics,
  migrateCatalog,
  retry,
  runService,
  type ServiceContext,
  SettingError,
  settlesWithin,
  supervise,
} from "@inverta/service";
import { Definitions, readPrepared } from "@inverta/store";
import { withApply } from "./apply/routes.ts";
import { type NucleusSettings, settings } from "./config.ts";
import { type Connections, openConnections } from "./connections.ts";
import { Lease } from "./lease.ts";
import { restart } from "./log/restart.ts";
import { Nucleus, type Restarted } from "./nucleus.ts";
import { EndedState } from "./operator/ended.ts";
import { readOrders } from "./operator/operator.ts";
import { withUndo } from "./recovery/routes.ts";
import { callBackend } from "./rpc/call-backend.ts";
import { describeFile } from "./rpc/describe-file.ts";
import { directory } from "./rpc/directory.ts";
import { participant } from "./rpc/participant.ts";
import { routes } from "./rpc/routes.ts";

type Context = ServiceContext<NucleusSettings>;

await runService({
  name: "nucleus",
  settings,
  async start(context) {
    const { settings, log, signal, onStop } = context;
    metrics.setCommonLabels({ database: settings.database });
    const holder = {
      database: settings.database,
      holder: `inverta-nucleus-${settings.database}-${randomBytes(8).toString("hex")}`,
    };
    const hyperExits = await loadHyperExits<HyperExit>(settings.hyperExitModule);
    const connections = openConnections(settings, holder.holder);
    onStop("PostgreSQL", () => Promise.all(Object.values(connections).map((catalog) => catalog.close())));

    // Both listeners open first, so that a nucleus that waits for the lease answers 148 and health checks.
    let nucleus: Nucleus | undefined;
    const parts = {
      database: settings.database,
      nucleus: () => nucleus,
      directory: directory(connections.reads, settings.database, () => nucleus?.isActive ?? false),
      ended: new EndedState(connections.lease, settings.database),
    };
    const callAddress = await startCallServer(
      context,
      callBackend(settings, parts),
      {
        ...parts.directory,
        describeFile: ({ file }, identity) => describeFile(parts, file, identity),
      },
      participant(parts),
    );
    const managementAddress = await context.serve(withApply(parts, withUndo(parts, routes(parts))));
    context.setReady(false, { callAddress });

    await migrateCatalog(connections.lease, { log, signal });
    await findDatabase(context, connections);
    const lease = new Lease({
      catalog: connections.lease,
      holder,
      durationMs: settings.leaseMs,
      timeoutMs: settings.appendTimeoutMs,
      log,
      onDeposed: context.fail,
    });
    await parts.ended.waitForStart(context);
    await retry({ name: "taking the lease", log, signal }, () => lease.acquire(signal));
    // A standby gets here when the active nucleus has been ended.
    if (await parts.ended.isEnded()) {
      await lease.release();
      throw new Error("an operator has ended the database");
    }
    // Renewals go on while the nucleus stops, since it still commits then.
    const renewals = new AbortController();
    void supervise({ name: "lease", log, signal: renewals.signal }, (until) => lease.renewUntil(until));
    onStop("lease", () => {
      renewals.abort();
      return settlesWithin(1000, lease.release());
    });

    const state = await retry({ name: "restart", log, signal }, () => takeOver(context, connections, lease));
    const active = new Nucleus(context, connections, lease, { ...state, hyperExits });
    onStop("nucleus", () => active.stop());
    nucleus = active;
    const addresses = {
      callAddress: advertised(callAddress, settings.advertisedHost),
      managementAddress: advertised(managementAddress, settings.advertisedHost),
    };
    await retry({ name: "entering the directory", log, signal }, () =>
      connections.lease.leases.announce(holder, addresses),
    );
    context.loop("readiness", (until) => lease.followValidity(context.setReady, until));
  },
});

async function findDatabase({ settings }: Context, { lease: catalog }: Connections): Promise<Database> {
  const found = await catalog.databases.find(settings.database);
  if (!found)
    throw new SettingError(`INVERTA_DATABASE is ${settings.database}, but PostgreSQL holds no such database`);
  return found;
}

/** The log's end is read only after the epoch is raised, when no predecessor can add to it. */
async function takeOver(
  context: Context,
  connections: Connections,
  lease: Lease,
): Promise<Omit<Restarted, "hyperExits">> {
  await lease.raiseEpochPast(lease.fence);
  // A restore may have replaced it while this process waited for the lease.
  const database = await findDatabase(context, connections);
  const definitions = new Definitions(connections.reads, database.number);
  const { end, entriesReplayed } = await restart(connections.flushes, definitions, lease.fence);
  context.log.info({ epoch: lease.fence.epoch, position: end, entriesReplayed }, "restarted");
  const files = await connections.reads.files.list(database.number);
  for (const file of files) await definitions.add(file);
  const orders = await readOrders(connections.reads, database.number);
  const prepared = await readPrepared(connections.flushes.sql, database.number);
  return { orders, prepared, database, definitions, position: end, entriesReplayed, files };
}
