import { execFileSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, resolve } from "node:path";

export interface InstalledProgram {
  path: string;
  major: number;
  minor: number;
}

export function foldersOnPath(env: NodeJS.ProcessEnv): string[] {
  return (env.PATH ?? "").split(delimiter).filter(Boolean);
}

/** The programs of this name in these folders that can say their version, in that order. */
export function* installedPrograms(name: string, folders: string[]): Generator<InstalledProgram> {
  const paths = folders.map((folder) => resolve(folder, name)).filter((path) => existsSync(path));
  for (const path of new Set(paths.map((found) => realpathSync(found)))) {
    const version = /(\d+)(?:\.(\d+))?/.exec(versionText(path));
    if (version) yield { path, major: Number(version[1]), minor: Number(version[2] ?? 0) };
  }
}

function versionText(path: string): string {
  try {
    return execFileSync(path, ["--version"], { encoding: "utf8", stdio: "pipe", timeout: 10_000 });
  } catch {
    return "";
  }
}
