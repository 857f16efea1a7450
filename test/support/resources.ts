import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Something that a test started. */
export interface Resource {
  stop(): Promise<void>;
  /** Shown when a test fails. */
  logs?(): string;
}

const resources: Resource[] = [];

export function track<T extends Resource>(resource: T): T {
  resources.push(resource);
  return resource;
}

/** Stops all that was started, newest first. Runs after each test file; other programs call it themselves. */
export async function stopEverything(): Promise<void> {
  const failures: unknown[] = [];
  for (const resource of resources.splice(0).reverse()) {
    await resource.stop().catch((error) => failures.push(error));
  }
  if (failures.length > 0) throw new AggregateError(failures, "could not stop everything");
}

export function allLogs(): string {
  return resources.flatMap((resource) => resource.logs?.() || []).join("\n");
}

/** An empty folder that is removed after the test file. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(process.env.INVERTA_TEST_FOLDER ?? tmpdir(), "inverta-"));
  track({ stop: async () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }) });
  return folder;
}
