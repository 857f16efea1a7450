import { join } from "node:path";
import { findNats } from "./nats-binary.ts";
import { errorMessage } from "./platform-error.ts";
import { platformHost, platformTls } from "./platform-tls.ts";
import { planPorts } from "./port-plan.ts";
import { postgresInstallations } from "./postgres-binaries.ts";

export interface Obstacle {
  subject: "TLS" | "ports" | "PostgreSQL" | "NATS";
  /** As `up` would say it. */
  message: string;
}

/** What would keep the supervisor from starting in this home. Nothing is started, and the home is not changed. */
export async function obstaclesToStart(home: string): Promise<Obstacle[]> {
  const outside = (["postgres", "nats"] as const).filter(
    (name) => process.env[`INVERTA_${name.toUpperCase()}_URL`],
  );
  const steps: Record<Obstacle["subject"], () => unknown> = {
    TLS: async () => platformHost((await platformTls()) !== undefined),
    ports: () => planPorts("default", outside),
    PostgreSQL: () =>
      outside.includes("postgres") || postgresInstallations(join(home, "postgres", "data")).next(),
    NATS: () => outside.includes("nats") || findNats(join(home, "nats")),
  };
  const obstacles: Obstacle[] = [];
  for (const subject of Object.keys(steps) as Obstacle["subject"][]) {
    try {
      await steps[subject]();
    } catch (error) {
      obstacles.push({ subject, message: errorMessage(error) });
    }
  }
  return obstacles;
}
