import { join } from "node:path";
import { compileCacheFolder, projectRoot } from "../../../bin/packages.js";
import type { Launch } from "./child.ts";

export const serviceNames = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"] as const;
export type ServiceName = (typeof serviceNames)[number];

const runsFromSources = import.meta.url.endsWith(".ts");

/** Starts the supervisor or a service: from its source in a checkout, from its bundle when installed. */
export function nodeArguments(name: ServiceName | "supervisor"): string[] {
  if (!runsFromSources) return [join(projectRoot, "dist", "bundle", `${name}.js`)];
  const folder = name === "supervisor" ? "deploy/local" : `services/${name}`;
  return [
    `--import=${new URL("quick-resolve.ts", import.meta.url)}`,
    join(projectRoot, folder, "src", "main.ts"),
  ];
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
