import { PlatformError } from "./platform-error.ts";
import { freePort, isPortFree, loopback } from "./ports.ts";

export type PortChoice = "default" | "auto";

const defaultPortBase = 17_400;
const offsets = {
  grpc: 0,
  postgres: 1,
  nats: 2,
  console: 3,
  adatcp: 4,
  gatewayCalls: 5,
  nucleus: 10,
  plog: 11,
  cdc: 12,
  postprocess: 13,
  review: 14,
  utilities: 15,
  gateway: 16,
};
const portBaseMax = 65_535 - Math.max(...Object.values(offsets));

export type Listener = keyof typeof offsets;
export type PortPlan = Record<Listener, number>;

/** Gives every listener its port, and checks before anything starts that all but the `unused` are free. */
export async function planPorts(choice: PortChoice, unused: Listener[]): Promise<PortPlan> {
  const plan = { ...offsets };
  for (const listener of Object.keys(offsets) as Listener[]) {
    const port = choice === "auto" ? await freePort() : portBase() + offsets[listener];
    if (!unused.includes(listener) && !(await isPortFree(port))) {
      throw new PlatformError(
        `port ${port} on ${loopback}, wanted for ${listener}, is taken; use "--ports auto", or move all ports with INVERTA_PORT_BASE`,
      );
    }
    plan[listener] = port;
  }
  return plan;
}

function portBase(): number {
  const text = process.env.INVERTA_PORT_BASE || String(defaultPortBase);
  if (!/^\d+$/.test(text) || Number(text) < 1024 || Number(text) > portBaseMax) {
    throw new PlatformError(`INVERTA_PORT_BASE must be a number from 1024 to ${portBaseMax}, not "${text}"`);
  }
  return Number(text);
}
