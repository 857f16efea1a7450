// Usage: node test/upgrades/write-data-set.ts NAME
// Writes a data set with this release. Those of earlier releases are never written again.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { accountsFile, type DemoFile, staffFile } from "@inverta/demo-data";
import { startPlatform, stopEverything, type TestPlatform, temporaryFolder } from "../support/index.ts";
import { call, cipherCode, dataSetsFolder, type Expected, readContents, run } from "./data-set.ts";

const ddm = `DB: 001 FILE: 012  - ACCOUNTS
T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------
  1 AA NUMBER                            N 10.0    U
  1 AC BALANCE                           P 11.2
`;

function written(text: string): string {
  const path = join(temporaryFolder(), "definition");
  writeFileSync(path, text);
  return path;
}

function linesOf(file: DemoFile): string {
  return Array.from({ length: 12 }, (_, index) => JSON.stringify(file.record(index + 1))).join("\n");
}

function commit(platform: TestPlatform, etData: string, calls: object[]): Promise<unknown> {
  return call(platform, [
    { cmd: "OP", add1: "WRITER", rb: "." },
    ...calls,
    { cmd: "ET", op2: "E", rb: etData },
  ]);
}

async function fill(platform: TestPlatform): Promise<void> {
  const define = (file: number, name: string, fdt: string, more = ""): Promise<string> =>
    run(platform, `file define --file ${file} --name ${name} --fdt ${written(fdt)}${more}`);
  await define(11, "STAFF", staffFile.fdt);
  await define(12, "ACCOUNTS", accountsFile.fdt, ` --ddm ${written(ddm)}`);
  await define(
    13,
    "NOTES",
    "1,AA,8,A,DE\n1,AB,0,A,LB,NU\n1,AC,0,W,NU\n1,AD,8,G\n1,AE,4,F\n1,AF,2,B",
    " --code-page 37",
  );
  await define(14, "CLAIMS", "1,AA,4,A,DE\n1,AB,8,A", " --ciphered");
  await run(platform, "load --file 11 -", linesOf(staffFile));
  await run(platform, "load --file 12 -", linesOf(accountsFile));
  const note = { AA: "LOADED", AB: "long ".repeat(3400), AC: "Größe €", AD: 1.5, AE: -7, AF: 513 };
  await run(platform, "load --file 13 -", JSON.stringify(note));
  await run(platform, "load --file 14 -", '{"AA":"C-1","AB":"HIDDEN"}');
  await commit(platform, "IN SAVE ", [{ cmd: "A1", file: 11, isn: 1, op1: "H", fb: "AJ,5.", rb: "FIRST" }]);
}

/** What a regenerate must replay: updates, a large value, and images of two FDT versions. */
async function change(platform: TestPlatform): Promise<void> {
  await run(platform, "file add-field --file 11 1,ZZ,5,A,NU");
  await commit(platform, "ARCHIVED", [
    { cmd: "A1", file: 11, isn: 2, op1: "H", fb: "ZZ.", rb: "ADDED" },
    { cmd: "E1", file: 12, isn: 3 },
    { cmd: "N1", file: 13, fb: "AA,AB,16400.", rb: `STORED  ${"wide".repeat(4100)}` },
    { cmd: "N1", file: 14, add4: cipherCode, fb: "AA,AB.", rb: "C-2 UNSEEN  " },
  ]);
  await run(platform, "file invert --file 11 ZZ");
  await run(platform, "log checkpoint DONE");
}

/** Plain statements, which any later PostgreSQL takes from any client. */
function dump(url: string): string {
  const options = ["--no-owner", "--no-privileges", "--no-comments", "--rows-per-insert=100"];
  const statements = execFileSync("pg_dump", [...options, url], { encoding: "utf8" }).replace(
    /^(\\|--|SET ).*\n/gm,
    "",
  );
  // A reader's clock may be behind the writer's.
  return `${statements}UPDATE inverta.leases SET expires_at = 'epoch';\n`;
}

const name = process.argv[2];
if (!name || existsSync(join(dataSetsFolder, name))) throw new Error("give the name of a new data set");
const folder = temporaryFolder();
try {
  // The last transaction is to stay in the active log alone.
  const platform = await startPlatform({
    INVERTA_FLUSH_DELAY_MS: "3600000",
    INVERTA_SEGMENT_AGE_MS: "50000",
  });
  await fill(platform);
  await run(platform, ["save", join(folder, "full.save")]);
  await run(platform, "log switch");
  await change(platform);
  await run(platform, "role create clerk read:1/12");
  const token = (await run(platform, "token create clerk --role clerk")).trim();
  await run(platform, "post profile save nightly --file 11 --format csv");
  const archived = await readContents(platform);
  await run(platform, "log switch");
  await commit(platform, "LATEST  ", [{ cmd: "A1", file: 11, isn: 3, op1: "H", fb: "ZZ.", rb: "LATER" }]);
  writeFileSync(join(folder, "postgres.sql.gz"), gzipSync(dump(platform.endpoints.postgres)));
  cpSync(join(platform.home, "archive"), join(folder, "archive"), { recursive: true });
  const expected: Expected = { archived, latest: await readContents(platform), token };
  writeFileSync(join(folder, "expected.json.gz"), gzipSync(JSON.stringify(expected)));
  mkdirSync(dataSetsFolder, { recursive: true });
  cpSync(folder, join(dataSetsFolder, name), { recursive: true });
} finally {
  await stopEverything();
}
