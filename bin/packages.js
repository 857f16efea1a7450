// Finds the registry packages that hold Node, PostgreSQL and NATS. Runs on Node 20, so it is plain JavaScript.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
} from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = dirname(dirname(fileURLToPath(import.meta.url)));

export const compileCacheFolder =
  process.env.NODE_COMPILE_CACHE || join(projectRoot, "node_modules", ".cache", "inverta", "compiled");

const pins = JSON.parse(readFileSync(new URL("pinned-packages.json", import.meta.url), "utf8"));

/**
 * The folder of a pinned package, or undefined if there is none of that name. Package managers skip optional
 * dependencies for many reasons, so one that is missing is fetched through npm.
 */
export function pinnedPackage(name) {
  const pin = pins[name];
  if (!pin) return undefined;
  const installed = createRequire(import.meta.url)
    .resolve.paths(name)
    .map((folder) => join(folder, name));
  const cached = [
    join(projectRoot, "node_modules", ".cache"),
    process.env.XDG_CACHE_HOME || join(homedir(), ".cache"),
  ].map((folder) => join(folder, "inverta", `${name.replace("/", "+")}@${pin.version}`));

  const found = [...installed, ...cached].find((folder) => versionIn(folder) === pin.version);
  if (found) return realpathSync(found);

  for (const target of cached) {
    const scratch = scratchBeside(target);
    if (!scratch) continue;
    fetchPackage(name, pin, scratch, target);
    return target;
  }
  throw new Error(`${name} is not installed, and there is no folder to fetch it to; set XDG_CACHE_HOME`);
}

function versionIn(folder) {
  const manifest = join(folder, "package.json");
  return existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")).version : undefined;
}

function scratchBeside(target) {
  try {
    mkdirSync(dirname(target), { recursive: true });
    return mkdtempSync(`${target}-`);
  } catch {
    return undefined;
  }
}

function fetchPackage(name, { version, integrity }, scratch, target) {
  const spec = `${name}@${version}`;
  const quiet = { stdio: ["ignore", "ignore", "pipe"] };
  process.stderr.write(`Fetching ${spec}\n`);
  try {
    execFileSync("npm", ["pack", spec, "--pack-destination", scratch, "--loglevel=error"], quiet);
    const tarball = join(scratch, readdirSync(scratch)[0]);
    if (`sha512-${createHash("sha512").update(readFileSync(tarball)).digest("base64")}` !== integrity) {
      throw new Error("the download does not match its pinned checksum");
    }
    execFileSync("tar", ["-xzf", tarball, "--no-same-owner", "-C", scratch], quiet);
    renameSync(join(scratch, "package"), target);
  } catch (error) {
    // Another process may have fetched it meanwhile.
    if (versionIn(target) === version) return;
    const reason = String(error.stderr || error.message)
      .trim()
      .split("\n")
      .slice(0, 2)
      .join("; ");
    throw new Error(`cannot fetch ${spec} through npm: ${reason}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
