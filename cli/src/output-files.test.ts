import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { OutputFiles } from "./output-files.ts";

/** Publishes three files in a process that kills itself before its nth rename or removal. */
const writer = `
  import fs from "node:fs/promises";
  import { syncBuiltinESMExports } from "node:module";
  let [folder, left] = process.argv.slice(1);
  for (const name of ["rename", "rm"]) {
    const real = fs[name];
    fs[name] = (...given) => (left-- === 0 ? process.kill(process.pid, "SIGKILL") : real(...given));
  }
  left = Number(left);
  syncBuiltinESMExports();
  const { OutputFiles } = await import(${JSON.stringify(new URL("output-files.ts", import.meta.url))});
  const files = new OutputFiles(folder);
  for (const name of ["data", "layout", "totals"]) await files.append(name, Buffer.from("new"));
  await files.publish({ isMarker: (name) => name === "totals", obsolete: ["events"] });
`;

test("a kill at any step of publishing leaves the files of one run, and the next run removes the drafts", async () => {
  const found = [];
  for (let steps = 0; steps <= 7; steps++) {
    const folder = temporaryFolder();
    for (const name of ["data", "events", "layout", "totals"]) writeFileSync(join(folder, name), "old");
    spawnSync(process.execPath, ["--input-type=module", "-e", writer, folder, String(steps)]);
    await new OutputFiles(folder).prepare();
    const names = readdirSync(folder).sort();
    found.push(
      [...new Set(names.map((name) => readFileSync(join(folder, name), "utf8"))), ...names].join(" "),
    );
  }
  expect(found).toEqual([
    "old data events layout totals",
    "old data events layout",
    "old events layout",
    "old events",
    "",
    "new layout",
    "new data layout",
    "new data layout totals",
  ]);
});

test("the drafts of a run that is under way are left alone", async () => {
  const folder = temporaryFolder();
  const files = new OutputFiles(folder);
  await files.append("data", Buffer.from("rows"));
  await new OutputFiles(folder).prepare();
  await files.publish();
  await files.close();
  expect(readdirSync(folder)).toEqual(["data"]);
});
