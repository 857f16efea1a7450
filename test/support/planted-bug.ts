import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { temporaryFolder } from "./resources.ts";

/** Settings that make a service run with one piece of its source replaced, to show that a checker notices. */
export function plantBug(path: string, correct: string, faulty: string): { NODE_OPTIONS: string } {
  const file = resolve(import.meta.dirname, "../..", path);
  if (!readFileSync(file, "utf8").includes(correct))
    throw new Error(`${path} no longer contains: ${correct}`);
  const hook = join(temporaryFolder(), "planted-bug.mjs");
  const [url, from, to] = [pathToFileURL(file).href, correct, faulty].map((text) => JSON.stringify(text));
  writeFileSync(
    hook,
    `import { registerHooks } from "node:module";
     registerHooks({
       load(url, context, next) {
         const loaded = next(url, context);
         return url === ${url} ? { ...loaded, source: String(loaded.source).replace(${from}, () => ${to}) } : loaded;
       },
     });`,
  );
  return { NODE_OPTIONS: `--import=${pathToFileURL(hook).href}` };
}
