import { randomInt } from "node:crypto";
import { createServer } from "node:net";
import { PlatformError } from "./platform-error.ts";

export const loopback = "127.0.0.1";

// Below the range that outgoing connections draw from, so none takes a port while its server restarts.
const freePortMin = 20_000;
const freePortMax = 32_000;
const attemptsMax = 200;
const handedOut = new Set<number>();

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once("error", () => resolve(false));
    server.listen(port, loopback, () => server.close(() => resolve(true)));
  });
}

export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < attemptsMax; attempt++) {
    const port = randomInt(freePortMin, freePortMax);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (await isPortFree(port)) return port;
  }
  throw new PlatformError(`found no free port between ${freePortMin} and ${freePortMax}`);
}
