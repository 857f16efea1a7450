#!/usr/bin/env node
import { existsSync } from "node:fs";
import module from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail, handOver, isSuitableNode, suitableNode } from "./node.js";
import { compileCacheFolder, projectRoot } from "./packages.js";

const source = join(projectRoot, "cli", "src", "main.ts");
const isCheckout = existsSync(source);

if (isCheckout && !existsSync(join(projectRoot, "cli", "node_modules"))) {
  fail(new Error(`run "npm run setup" in ${projectRoot} first`));
}

if (isSuitableNode) {
  // SIGKILL cannot be passed on, but it closes the channel to the launcher.
  process.on("disconnect", () => process.kill(process.pid, "SIGTERM"));
  process.channel?.unref();
  module.enableCompileCache(compileCacheFolder);
  await import(pathToFileURL(isCheckout ? source : join(projectRoot, "dist", "bundle", "cli.js")).href);
} else {
  try {
    handOver(suitableNode(), [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
      stdio: ["inherit", "inherit", "inherit", "ipc"],
    });
  } catch (error) {
    fail(error);
  }
}
