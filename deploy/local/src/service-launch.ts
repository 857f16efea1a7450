import { join } from "node:path";
import { projectRoot } from "../../../bin/packages.js";
import type { Launch } from "./child.ts";

export const serviceNames = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"] as const;
export type ServiceName = (typeof serviceNames)[number];

const runsFromSources = import.meta.url.endsWith(".ts");

/** The script that starts the command or a service: its source in a checkout, its bundle when installed. */
export function entryPoint(name: ServiceName | "cli"): string {
  if (!runsFromSources) return join(projectRoot, "dist", "bundle", `${name}.js`);
  return join(projectRoot, name === "cli" ? name : `services/${name}`, "src", "main.ts");
}

export function serviceLaunch(name: ServiceName, settings: NodeJS.ProcessEnv): Launch {
  return {
    name,
    file: process.execPath,
    args: [entryPoint(name)],
    env: { ...process.env, ...settings },
    stopSignal: "SIGTERM",
  };
}
