import { type Catalog, openCatalog } from "@inverta/catalog";
import { retry, type ServiceContext, settlesWithin, sleep } from "@inverta/service";
import type { GatewaySettings } from "../config.ts";
import type { Nuclei } from "../nuclei/nuclei.ts";
import type { Routes } from "../routing/routes.ts";
import { DECISION_QUERY_MS, DecisionWriter } from "./decision-writer.ts";
import { Participants } from "./participants.ts";
import { Recovery } from "./recovery.ts";

const FORGET_MS = 1000;
const SWEEP_MS = 10_000;

/** What the transactions of a gateway share. */
export interface Coordinator {
  /** The same for all gateways of a catalog. */
  readonly id: string;
  readonly holdWaitMs: number;
  readonly catalog: Catalog;
  readonly decisions: DecisionWriter;
  readonly participants: Participants;
  readonly recovery: Recovery;
}

export async function startCoordinator(
  { settings, log, signal, loop, onStop }: ServiceContext<GatewaySettings>,
  routes: Routes,
  nuclei: Nuclei,
): Promise<Coordinator> {
  const open = (): Catalog => {
    const options = {
      applicationName: "inverta-gateway",
      connectionsMax: 1,
      queryTimeoutMs: DECISION_QUERY_MS,
    };
    const opened = openCatalog(settings.postgresUrl, options);
    onStop("decisions", () => opened.close());
    return opened;
  };
  // A commit never queues behind recovery.
  const [catalog, decisions] = [open(), new DecisionWriter(open(), log)];
  onStop("forgetting decisions", () => settlesWithin(1000, decisions.deleteForgotten()));
  const id = await retry({ name: "reading the coordinator", log, signal }, () =>
    catalog.decisions.coordinator(),
  );
  const participants = new Participants(routes, nuclei.newLink({ builtIn: "platform" }).link);
  const recovery = new Recovery({
    catalog,
    participants,
    coordinator: id,
    preparedMs: settings.preparedMs,
    log,
  });
  loop("transaction recovery", (signal) => recovery.run(signal));
  loop("forgetting decisions", async (signal) => {
    for (;;) {
      await sleep(FORGET_MS, signal);
      await decisions.deleteForgotten();
    }
  });
  loop("finishing decisions", async (signal) => {
    for (;;) {
      await sleep(SWEEP_MS, signal);
      await recovery.finishDecisions();
      await catalog.decisions.forgetOld();
    }
  });
  return { id, holdWaitMs: settings.globalHoldWaitMs, catalog, decisions, participants, recovery };
}
