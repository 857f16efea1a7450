import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileCacheFolder, projectRoot } from "../../../bin/packages.js";
import type { Launch } from "./child.ts";

export const serviceNames = [
  "nucleus",
  "plog",
  "cdc",
  "postprocess",
  "review",
  "utilities",
  "gateway",
  "console",
] as const;
export type ServiceName = (typeof serviceNames)[number];

const runsFromSources = import.meta.url.endsWith(".ts");

const quickResolve = new URL("quick-resolve.ts", import.meta.url).href;

/** Its source in a checkout, its bundle when installed. */
function entryOf(name: ServiceName | "supervisor"): string {
  if (!runsFromSources) return join(projectRoot, "dist", "bundle", `${name}.js`);
  return join(projectRoot, name === "supervisor" ? "deploy/local" : `services/${name}`, "src", "main.ts");
}

export function nodeArguments(name: ServiceName | "supervisor"): string[] {
  return runsFromSources ? [`--import=${quickResolve}`, entryOf(name)] : [entryOf(name)];
}

/** Makes this process the service, which exits when it stops. */
export async function becomeService(name: ServiceName): Promise<void> {
  if (runsFromSources) await import(quickResolve);
  await import(pathToFileURL(entryOf(name)).href);
}

/** The version to which this release's services bring the schema. */
export function schemaVersion(): number {
  const folder = join(projectRoot, runsFromSources ? "libs/catalog" : "dist", "migrations");
  return readdirSync(folder).filter((name) => name.endsWith(".sql")).length;
}

export function serviceLaunch(name: ServiceName, settings: NodeJS.ProcessEnv): Launch {
  return {
    name,
    file: process.execPath,
    args: nodeArguments(name),
    // One name from the shell would make all services look like one.
    env: {
      ...process.env,
      OTEL_SERVICE_NAME: undefined,
      NODE_COMPILE_CACHE: compileCacheFolder,
      ...settings,
    },
    stopSignal: "SIGTERM",
  };
}
