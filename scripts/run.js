// Usage: node scripts/run.js PROGRAM [ARGUMENT…]
// Installs if needed, then runs the program with Node 24 and the workspace's tools first on PATH.
import { delimiter, dirname, join } from "node:path";
import { fail, handOver, suitableNode } from "../bin/node.js";
import { projectRoot } from "../bin/packages.js";
import { installIfNeeded } from "./install.js";

try {
  installIfNeeded();
  const [program, ...args] = process.argv.slice(2);
  const path = [join(projectRoot, "node_modules", ".bin"), dirname(suitableNode()), process.env.PATH];
  handOver(program, args, { env: { ...process.env, PATH: path.join(delimiter) } });
} catch (error) {
  fail(error);
}
