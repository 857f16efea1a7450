import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { foldersOnPath, installedPrograms } from "./installed-programs.ts";
import { packagedPostgres, packagedPostgresMajor } from "./packaged-postgres.ts";
import { PlatformError } from "./platform-error.ts";

const majorMin = 15;
/** Debian and Ubuntu keep each major version's server off PATH. */
const debianFolder = "/usr/lib/postgresql";

/**
 * Folders with programs that can run this cluster, best first. A build from the system's packages or from
 * conda-forge goes before the copy in the npm registry, which is for machines that have none.
 */
export function* postgresInstallations(dataFolder: string, env = process.env): Generator<string> {
  const versionFile = join(dataFolder, "PG_VERSION");
  const needed = existsSync(versionFile) ? Number(readFileSync(versionFile, "utf8")) : undefined;
  const fits = (major: number): boolean => (needed ? major === needed : major >= majorMin);
  const chosen = env.INVERTA_POSTGRES_PROGRAMS;
  const searched = chosen ? [chosen] : [...foldersOnPath(env), ...debianFolders()];
  let found = false;
  for (const { path, major } of installedPrograms("postgres", chosen === "packaged" ? [] : searched)) {
    if (!fits(major)) continue;
    found = true;
    yield dirname(path);
  }
  if ((!chosen || chosen === "packaged") && fits(packagedPostgresMajor)) {
    for (const folder of packagedPostgres()) {
      found = true;
      yield folder;
    }
  }
  if (found) return;
  const wanted = needed
    ? `PostgreSQL ${needed}, which wrote ${dataFolder}`
    : `PostgreSQL ${majorMin} or later`;
  throw new PlatformError(
    chosen
      ? `INVERTA_POSTGRES_PROGRAMS does not lead to the programs of ${wanted}`
      : `cannot find ${wanted}; install it, name its bin folder in INVERTA_POSTGRES_PROGRAMS, or set INVERTA_POSTGRES_URL`,
  );
}

export function debianFolders(): string[] {
  const majors = existsSync(debianFolder) ? readdirSync(debianFolder) : [];
  return majors.sort((a, b) => Number(b) - Number(a)).map((major) => join(debianFolder, major, "bin"));
}
