// Hands over from the Node that the user has, 20 or later, to one that the project runs on.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { pinnedPackage } from "./packages.js";

const majorMin = 24;

export const isSuitableNode = Number.parseInt(process.versions.node, 10) >= majorMin;

export function suitableNode() {
  if (isSuitableNode) return process.execPath;
  const platform = `${process.platform}-${process.arch}`;
  const folder = pinnedPackage(`node-${platform}`) ?? pinnedPackage(`node-bin-${platform}`);
  if (!folder) throw new Error(`install Node ${majorMin} or later: none is packaged for ${platform}`);
  return join(folder, "bin", "node");
}

/** Runs a program in this one's place: it gets the terminal and the signals, and decides how both end. */
export function handOver(file, args, options = {}) {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
    process.on(signal, () => child.kill(signal));
  const child = spawn(file, args, { stdio: "inherit", ...options });
  child.on("error", fail);
  child.on("exit", (code, signal) => {
    process.exitCode = code ?? 1;
    if (!signal) return;
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

export function fail(error) {
  process.stderr.write(`inverta: ${error.message}\n`);
  process.exit(1);
}
