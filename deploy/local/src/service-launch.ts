import { join } from "node:path";
import { compileCacheFolder, projectRoot } from "../../../bin/packages.js";
import type { Launch } from "./child.ts";

export const serviceNames = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"] as const;
export type ServiceName = (typeof serviceNames)[number];

const runsFromSources = import.meta.url.endsWith(".ts");

/** The script that starts the supervisor or a service: its source in a checkout, its bundle when installed. */
export function entryPoint(name: ServiceName | "supervisor"): string {
  if (!runsFromSources) return join(projectRoot, "dist", "bundle", `${name}.js`);
  return join(projectRoot, name === "supervisor" ? "deploy/local" : `services/${name}`, "src", "main.ts");
}

export function serviceLaunch(name: ServiceName, settings: NodeJS.ProcessEnv): Launch {
  return {
    name,
    file: process.execPath,
    args: [entryPoint(name)],
    env: { ...process.env, NODE_COMPILE_CACHE: compileCacheFolder, ...settings },
    stopSignal: "SIGTERM",
  };
}
