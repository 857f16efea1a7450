import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { createTestHome, temporaryFolder } from "../support/index.ts";
import { clubDdm, clubFdt } from "./club.ts";

const root = resolve(import.meta.dirname, "../..");

const right = `
  const record = await club.read(1);
  const values: [string, number | null, boolean, Uint8Array, string[], number] | undefined =
    record && [record.BALANCE, record.LOCKER, record.ACTIVE, record.PHOTO, record.SEASON[0]!.FEE, record.ISN];
  if (record) await club.update(record.ISN, { ...record, "FULL-NAME": { SURNAME: "X" } });
  await club.store({ SEASON: [{ YEAR: 2024 }], LOCKER: null, PHOTO: new Uint8Array(1) });
  await club.count({ SURNAME: ["A", { gte: "X" }], LOCKER: { not: null }, FEE: { eq: "1.00", occurrence: 1 }, ACTIVE: true });
  await club.count({ $or: [{ "SOUNDS-LIKE": "A" }, { "SURNAME-BALANCE": { parts: ["A", "1.00"] } }] });
  for await (const { MOTTO } of club.readBy("YEAR", { gte: 2020, fields: ["MOTTO"] })) MOTTO.trim();
  for await (const { value } of club.histogram("LOCKER")) value.toFixed();
  const anything = await session.file(1).findOne({ ANY: { lt: 1 } }, { fields: ["OTHER"] });
  await session.file(1).store({ ANY: anything?.OTHER });`;

const wrong = [
  "(await club.read(1))?.SURNAM;",
  '(await club.read(1, { fields: ["MOTTO"] }))?.BALANCE;',
  '(await club.read(1))?.["~derived"];',
  "await club.store({ BALANCE: 1.5 });",
  "await club.store({ SEASON: [{ YAER: 1 }] });",
  "await club.update(1, { RANK: null });",
  'await club.count({ SURNAM: "X" });',
  "await club.count({ SURNAME: null });",
  'await club.count({ $or: [{ YEAR: "2024" }] });',
  'await club.count({ "FULL-NAME": "X" });',
  'club.readBy("YEAR", { gte: "2020" });',
  'club.find({ RANK: 1 }, { orderBy: "RNAK" });',
];

test("a generated type compiles with the record API, and rejects wrong names and values", async () => {
  const folder = temporaryFolder();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write("club.fdt", clubFdt);
  write("club.nsd", clubDdm);
  const types = await createTestHome().inverta(["types", "--fdt", "club.fdt", "--ddm", "club.nsd"], {
    cwd: folder,
  });
  write("club.mts", types.stdout);
  const program = `import type { Session } from ${JSON.stringify(join(root, "libs/client/src/api/client.ts"))};
    import type { ClubMember } from "./club.mts";
    declare const session: Session;
    const club = session.file<ClubMember>(30);${right}`;
  write("app.mts", [program, ...wrong].join("\n"));

  const options = "--strict --noEmit --allowImportingTsExtensions --module nodenext --pretty false app.mts";
  const { stdout } = spawnSync(join(root, "node_modules/.bin/tsc"), options.split(" "), {
    cwd: folder,
    encoding: "utf8",
  });
  const lines = [program, ...wrong].join("\n").split("\n");
  const refused = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error.*/gm)].map(([error, file, line]) =>
    file === "app.mts" ? lines[line - 1] : error,
  );
  expect([...new Set(refused)], stdout).toEqual(wrong);
});
