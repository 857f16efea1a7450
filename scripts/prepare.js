// npm runs this before it packs the project, also when it installs from a git URL.
import { fileURLToPath } from "node:url";
import { handOver } from "../bin/node.js";

// pnpm runs it too, after every install, including the one that bundling needs. A checkout needs no bundle.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  const script = (name) => fileURLToPath(new URL(name, import.meta.url));
  handOver(process.execPath, [script("run.js"), "node", script("bundle.ts")]);
}
