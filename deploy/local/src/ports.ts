import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { createServer } from "node:net";
import { PlatformError } from "./platform-error.ts";

export const loopback = "127.0.0.1";

// Below the range that outgoing connections draw from, so none takes a port while its server restarts.
const freePortMin = 20_000;
const freePortMax = 32_000;
const attemptsMax = 200;

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once("error", () => resolve(false));
    server.listen(port, loopback, () => server.close(() => resolve(true)));
  });
}

/**
 * Seconds pass between the choice of a port and its server's start, in which another process could choose it too.
 * The UDP port of the same number serves as a lock, which ends with this process.
 */
export function claim(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = createSocket("udp4").unref();
    socket.once("error", ({ code }: NodeJS.ErrnoException) =>
      socket.close(() => resolve(code !== "EADDRINUSE")),
    );
    socket.bind(port, loopback, () => resolve(true));
  });
}

export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < attemptsMax; attempt++) {
    const port = randomInt(freePortMin, freePortMax);
    if ((await claim(port)) && (await isPortFree(port))) return port;
  }
  throw new PlatformError(`found no free port between ${freePortMin} and ${freePortMax}`);
}
