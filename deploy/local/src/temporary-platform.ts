import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runIfAbandoned } from "./guard.ts";
import { Supervisor } from "./supervisor.ts";

/** Runs `work` beside a new platform on free ports, then stops the platform and removes its home. */
export async function withTemporaryPlatform<T>(
  work: (home: string) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const home = mkdtempSync(join(tmpdir(), "inverta-"));
  // The pause lets the servers, which end with this process, finish writing.
  const dismissGuard = runIfAbandoned('sleep 3; rm -rf -- "$1"', [home]);
  try {
    const supervisor = await Supervisor.start({ home, ports: "auto", signal, embeddedOnly: true });
    try {
      return await work(home);
    } finally {
      await supervisor.stop();
    }
  } finally {
    rmSync(home, { recursive: true, force: true });
    dismissGuard();
  }
}
