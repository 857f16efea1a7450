import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { temporaryFolder } from "../test/support/resources.ts";
import pins from "./pinned-packages.json" with { type: "json" };

test("the pinned packages are the optional dependencies, with the lockfile's checksums", () => {
  const lockfile = readFileSync(new URL("../pnpm-lock.yaml", import.meta.url), "utf8").replaceAll("'", "");
  const versions = Object.entries(pins).map(([name, { version }]) => [name, version]);
  expect(Object.fromEntries(versions)).toEqual(manifest.optionalDependencies);
  for (const [name, { version, integrity }] of Object.entries(pins)) {
    expect(lockfile.includes(`${name}@${version}:\n    resolution: {integrity: ${integrity}}`), name).toBe(
      true,
    );
  }
});

describe("handing over", () => {
  function launcherFor(script) {
    const module = JSON.stringify(new URL("node.js", import.meta.url).href);
    return [
      "-e",
      `import(${module}).then(({ handOver }) => handOver("sh", ["-c", ${JSON.stringify(script)}]))`,
    ];
  }

  test("passes on input, output and the exit status", () => {
    const result = spawnSync(process.execPath, launcherFor("cat; exit 2"), {
      input: "hello",
      encoding: "utf8",
    });
    expect(result).toMatchObject({ status: 2, stdout: "hello" });
  });

  test("passes on a signal, and ends as the program did", async () => {
    const launcher = spawn(process.execPath, launcherFor("echo $$; exec sleep 600"));
    const pid = Number(await once(launcher.stdout, "data"));
    launcher.kill("SIGTERM");
    expect(await once(launcher, "exit")).toEqual([null, "SIGTERM"]);
    expect(() => process.kill(pid, 0)).toThrow("ESRCH");
  });
});

describe("a package that was skipped at install", () => {
  /** A copy of the launcher that pins one package, and an npm that serves it. */
  function fetchWith(integrityOf) {
    const root = temporaryFolder();
    mkdirSync(join(root, "package"));
    writeFileSync(join(root, "package", "package.json"), '{"version": "1.0.0"}');
    spawnSync("tar", ["-czf", "toy.tgz", "package"], { cwd: root });
    writeFileSync(join(root, "npm"), '#!/bin/sh\nmv toy.tgz "$4"\n', { mode: 0o755 });
    cpSync(new URL("packages.js", import.meta.url), join(root, "bin", "packages.mjs"));
    const pin = { version: "1.0.0", integrity: integrityOf(readFileSync(join(root, "toy.tgz"))) };
    writeFileSync(join(root, "bin", "pinned-packages.json"), JSON.stringify({ toy: pin }));
    const script =
      'import("./bin/packages.mjs").then(({ pinnedPackage }) => console.log(pinnedPackage("toy")))';
    const env = { PATH: `${root}:${process.env.PATH}`, XDG_CACHE_HOME: root };
    return () => spawnSync(process.execPath, ["-e", script], { cwd: root, env, encoding: "utf8" });
  }

  test("is fetched once", () => {
    const fetch = fetchWith((tarball) => `sha512-${createHash("sha512").update(tarball).digest("base64")}`);
    expect(fetch()).toMatchObject({
      stdout: expect.stringContaining("toy@1.0.0"),
      stderr: "Fetching toy@1.0.0\n",
    });
    expect(fetch()).toMatchObject({ stdout: expect.stringContaining("toy@1.0.0"), stderr: "" });
  });

  test("is refused if it is not what was pinned", () => {
    expect(fetchWith(() => "sha512-other")()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("does not match its pinned checksum"),
    });
  });
});
