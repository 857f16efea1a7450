import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { temporaryFolder } from "../support/resources.ts";
import { needed, projectRoot } from "./descriptions.ts";

export const dockerfile = readFileSync(join(projectRoot, "Dockerfile"), "utf8");

/** Runs the Dockerfile's build step, copies what it copies into a folder, and returns its entry point there. */
export function buildImage(): string {
  const line = (pattern: RegExp): string => needed(pattern.exec(dockerfile)?.[1], String(pattern));
  execFileSync(process.execPath, line(/^RUN node (.*)$/m).split(" "), { cwd: projectRoot, stdio: "pipe" });
  const root = temporaryFolder();
  const folder = join(root, line(/^WORKDIR (\S+)\nCOPY --from/m));
  for (const [, words = ""] of dockerfile.matchAll(/^COPY --from=build (.*)$/gm)) {
    const sources = words.split(" ");
    const target = sources.pop() ?? "";
    for (const source of sources) {
      const to = join(folder, target, target.endsWith("/") ? basename(source) : "");
      cpSync(source.replace("/source", projectRoot), to, { recursive: true });
    }
  }
  return join(root, line(new RegExp(`ln -s (\\S+) /usr/local/bin/${line(/^ENTRYPOINT \["(.*)"\]$/m)} `)));
}
