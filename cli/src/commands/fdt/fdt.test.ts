import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FileLayout } from "@inverta/record";
import { samplesFolder } from "@inverta/test/support/samples";
import { Command } from "commander";
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { readDefinition } from "../../fdt-file.ts";
import { register } from "./index.ts";

const folder = mkdtempSync(join(tmpdir(), "inverta-fdt-"));
afterAll(() => rmSync(folder, { recursive: true }));

const written = { stdout: "", stderr: "" };
beforeEach(() => {
  for (const stream of ["stdout", "stderr"]) {
    written[stream] = "";
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      written[stream] += text;
      return true;
    });
  }
});
afterEach(() => vi.restoreAllMocks());

async function fdt(...args) {
  const program = new Command().exitOverride();
  register(program);
  written.stdout = "";
  await program.parseAsync(["fdt", ...args], { from: "user" });
  return written.stdout;
}

const show = async (...args) => JSON.parse(await fdt("show", ...args, "--json"));

function save(name, ...lines) {
  writeFileSync(join(folder, name), lines.join("\n"));
  return join(folder, name);
}

const deck = save(
  "trees.jcl",
  "ADACMP COMPRESS FILE=17",
  "ADACMP FNDEF='01,AA,6,A'",
  "ADACMP FNDEF='01,AB,3,P'",
  "ADACMP COLDE='1,Y1=AA'",
);
const ddms = save(
  "farm.nsd",
  ...["DB: 1 FILE: 17 - TREES", "1 AA TREE A 6", "1 AB HEIGHT P 3,2", "1 AZ GONE A 1"],
  ...["DB: 1 FILE: 18 - SHED", "1 AA TOOL A 6"],
);

test("the deck's file number chooses the DDM, whose clashes are reported, and refused with --strict", async () => {
  const clash = "line 4, field AZ: the FDT has no field AZ for GONE; this name is not used";
  expect(await show(deck, "--ddm", ddms)).toMatchObject({
    dialect: "adacmp",
    fields: [{ longName: "TREE" }, { longName: "HEIGHT", decimals: 2 }],
    derived: [{ name: "Y1", kind: "collation", exit: 1 }],
    parameters: { FILE: "17" },
    clashes: [clash],
  });
  expect(written.stderr).toBe(`inverta: clash: ${ddms}: ${clash}\n`);
  await expect(show(deck, "--ddm", ddms, "--strict")).rejects.toThrow("--strict does not allow");
});

test("PATH#NAME chooses by name, and the wrong kind of file is named", async () => {
  expect((await show(`${ddms}#shed`)).fields).toMatchObject([{ longName: "TOOL" }]);
  await expect(show(`${ddms}#barn`)).rejects.toThrow('there is "TREES" (file 17), "SHED" (file 18)');
  await expect(show(deck, "--ddm", deck)).rejects.toThrow("this is no DDM, but an FDT");
});

test("a definition is written in each dialect", async () => {
  expect(await fdt("write", deck)).toBe("1,AA,6,A\n1,AB,3,P\nY1=COLLATING(AA) ; COLLATION EXIT 1\n");
  expect(await show(save("again.jcl", await fdt("write", deck, "--to", "adacmp")))).toEqual(await show(deck));
  const listing = await fdt("write", deck, "--to", "ddm", "--ddm", ddms);
  expect(listing).toMatch(/^DB: 001 FILE: 017 {2}- TREES .*AB HEIGHT +P {2}3\.2\n.*Y1 Y1-FIELD/s);
});

test("what cannot be honoured does not stop decoding", async () => {
  const path = save("odd.fdt", "1,AA,6,W", "CO=COLLATING(AA,'de',SHIFTED)", "HY,4,A=HYPER(1,AA)");
  const { fdt: read } = await readDefinition(path, undefined, {});
  const layout = new FileLayout({ fdt: read, version: 1, edition: "mainframe", codePage: 37 });
  expect(layout.elementaryFields.map(({ name }) => name)).toEqual(["AA"]);
});

describe.skipIf(!samplesFolder)("published definitions", () => {
  test.each([
    ["fdt/employees.dump.txt", 29, 5],
    ["fdt/employees.fdt", 29, 5],
    ["fdt/map-repository.fdt", 24, 0],
    ["fdt/map-repository.listing.txt", 24, 0],
    ["fdt/albums.fdt", 20, 2],
    ["fdt/traffine.fdt", 12, 0],
    ["fdt/create-file.json", 4, 0],
    ["ddm/employees.systrans", 32, 5],
    ["ddm/vehicles-mainframe.systrans", 14, 0],
    ["ddm/CRUISE.NSD", 15, 0],
    ["ddm/YACHT.NSD", 10, 0],
    ["ddm/NCCUSTOM.NSD", 20, 0],
    ["ddm/TRAFFINE.NSD", 12, 0],
    ["ddm/CompleteDdm.NSD", 12, 6],
    ["ddm/ComplexSqlTypeDdm.NSD", 6, 0],
    ["ddm/employees.map.json", 29, 5],
  ])("%s has %i fields and %i derived", async (path, ...counts) => {
    const { fields, derived } = await show(join(samplesFolder, path));
    expect([fields.length, derived.length, written.stderr]).toEqual([...counts, ""]);
  });

  test.each([
    ["employees.dump.txt", "employees.fdt"],
    ["map-repository.listing.txt", "map-repository.fdt"],
  ])("%s says the same as %s", async (...names) => {
    const [one, other] = names.map((name) => join(samplesFolder, "fdt", name));
    expect(await fdt("write", one)).toBe(await fdt("write", other));
  });

  test.each(["map-repository", "traffine"])("%s.fdu has 6 parameters", async (name) => {
    expect(Object.keys((await show(join(samplesFolder, "fdt", `${name}.fdu`))).parameters)).toHaveLength(6);
  });

  test("the 17 Maps have 441 entries, counting MU fields twice", async () => {
    const path = join(samplesFolder, "ddm/maps.json");
    await expect(show(path)).rejects.toThrow("there are 17 Maps");
    let entries = 0;
    for (const { Name } of JSON.parse(readFileSync(path, "utf8")).Maps) {
      const { fields, derived } = await show(path, "--name", Name);
      entries +=
        fields.length + derived.length + fields.filter(({ options }) => options.includes("MU")).length;
    }
    expect(entries).toBe(441);
  });
});
