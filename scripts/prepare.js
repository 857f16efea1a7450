// npm runs this before it packs the project, also when it installs from a git URL.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { handOver } from "../bin/node.js";
import { projectRoot } from "../bin/packages.js";

/**
 * In a global install from a git URL, npm prepares its temporary clone with a second global install. That
 * turns the destination into a link to the clone, so the package would be unpacked there and deleted with it.
 */
function restoreGlobalDestination() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(projectRoot).startsWith("git-clone")) return;
  const destination = join(prefix, "lib", "node_modules", "inverta");
  if (!existsSync(destination) || !lstatSync(destination).isSymbolicLink()) return;
  if (realpathSync(destination) !== projectRoot) return;
  unlinkSync(destination);
  mkdirSync(destination);
}

// pnpm runs this too, after every install, including the one that bundling needs. A checkout needs no bundle.
if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  restoreGlobalDestination();
  const scripts = join(projectRoot, "scripts");
  handOver(process.execPath, [join(scripts, "run.js"), "node", join(scripts, "bundle.ts")]);
}
