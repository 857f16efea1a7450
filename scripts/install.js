// Runs on Node 20 with nothing installed. It writes only to standard error: standard output is for results.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../bin/packages.js";

const pnpm = "pnpm@12.30.1";
const stampFile = join(projectRoot, "node_modules", ".inverta-installed");

/** Installs the workspace, unless it was installed from the same lockfile on the same kind of machine. */
export function installIfNeeded() {
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return;
  install();
}

export function install() {
  // What the outer npm was asked for, such as a global install or a dry run, is not meant for this one.
  const inherited = /^(npm_config_(global|location|dry_run|omit|production|json|force)|NODE_ENV)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const { status, error } = spawnSync("npx", ["--yes", pnpm, "install", "--frozen-lockfile"], {
    cwd: projectRoot,
    // CI makes pnpm replace what another package manager left, without asking.
    env: { ...env, CI: "true" },
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) throw new Error(`could not install the dependencies${error ? `: ${error.message}` : ""}`);
  writeFileSync(stampFile, stamp());
}

function stamp() {
  const hash = createHash("sha256").update(`${process.platform}-${process.arch}`);
  for (const file of ["pnpm-lock.yaml", "pnpm-workspace.yaml"])
    hash.update(readFileSync(join(projectRoot, file)));
  return hash.digest("hex");
}
