import { Response } from "@inverta/call";
import { recordFromJson } from "@inverta/record";
import {
  buildGeneration,
  compileDefinition,
  createEmptyGeneration,
  definitionFromMessage,
} from "@inverta/store";
import { expect, test } from "vitest";
import { startNucleus, waitFor } from "../support/index.ts";
import { Stage, words } from "./scenario.ts";

const nucleus = await startNucleus();
const { management, catalog, client } = nucleus;
const fb = "AA.";

const change = (file, kind, value = {}) =>
  management.changeFile({ file, change: { kind: { case: kind, value } } });
const names = (...list) => ({ names: list });
const parametersOf = async (file) => (await catalog.files.find(1, file))?.parameters;

async function staged(fdt, keys, parameters = {}) {
  const stage = await Stage.empty(nucleus, fdt, parameters);
  await stage.play([...keys.map((rb) => ["Z N1", { fb, rb }]), ["Z ET"]]);
  return stage;
}

test("a change waits for an open transaction while others go on, and passes a mere hold", async () => {
  const stage = await staged("1,AA,2,A\n1,AB,2,A", ["K1", "K2", "K3"]);
  await stage.play([
    ["A1", { isn: 1, op1: "H", fb, rb: "X1" }],
    ["V L4", { isn: 2, fb }],
    ["W L4", { isn: 2, fb: "AA,AB." }, "waits"],
  ]);
  let changed = false;
  const changing = change(stage.file, "changeField", { name: "AB", length: 4 }).then(() => (changed = true));
  for (let round = 0; round < 5; round++)
    await stage.play([["X A1", { isn: 3, op1: "H", fb, rb: `Y${round}` }], ["X ET"]]);
  expect(changed).toBe(false);
  await stage.play([["ET"]]);
  await changing;
  // W's call began under the old FDT, and must see what V has written under the new one.
  await stage.play([
    ["V A1", { isn: 2, fb: "AA,AB.", rb: "V2ab  " }],
    ["V ET"],
    ["W ...", {}, { rb: "V2ab" }],
    ["W A1", { isn: 2, fb, rb: "W2" }],
    ["W L1", { isn: 2, fb: "AA,AB." }, { rb: "W2ab  " }],
  ]);
  stage.end();
});

test("deleted fields and descriptors are gone from calls and from LF, and come back whole", async () => {
  const stage = await Stage.empty(
    nucleus,
    "1,AA,2,A\n1,AB,2,A\n1,AC,2,A,DE\n1,GA,PE\n2,PA,1,A\n2,PB,1,A\nS1=AC(1,1)",
  );
  const { file } = stage;
  await stage.play([["N1", { fb: "AA,AB,AC,GA1-2.", rb: "aabbccpqrs" }], ["ET"]]);
  await change(file, "deleteFields", names("AB", "PA"));
  await change(file, "deleteDescriptors", names("AC", "S1"));
  await stage.play([
    ["L1", { isn: 1, fb: "AB." }, { rsp: 41 }],
    ["L1", { isn: 1, fb: "AA-AC,GA1-2." }, { rb: "aaccqs" }],
    ["S1", { sb: "AB.", vb: "bb" }, { rsp: 61 }],
    ["S1", { sb: "S1.", vb: "c" }, { rsp: 61 }],
    ["L3", { cid: "SEQ1", add1: "AC", fb }, { rsp: Response.invalidDescriptor }],
    ["A1", { isn: 1, op1: "H", fb: "GA1.", rb: "Q" }],
    ["A1", { isn: 1, op1: "X", fb: "AC,GA1-2.", rb: "ddQS" }],
    ["ET"],
    ["LF", {}, { rb: "\x04\0\0\0\x01AA\x02A\0\x01AC\x02A\0\x01GA\0 \x08\x02PB\x01A\x08" }],
  ]);
  const { rb } = await stage.call("LF", { op2: "F" });
  const statusOf = (name, offset) => rb.charCodeAt(rb.indexOf(name) + offset);
  expect(["AA", "AB", "AC", "PA"].map((name) => statusOf(name, 9))).toEqual([0, 1, 2, 1]);
  expect([statusOf("PA", 3), statusOf("S1", 4), statusOf("S1", 6)]).toEqual([0x08, 1, 2]);
  expect((await stage.call("LF", { op2: "X" })).rb).not.toMatch(/AB|PA|S1/);

  await change(file, "undeleteFields", names("AB", "GA"));
  await change(file, "undeleteDescriptors", names("AC", "S1"));
  await stage.play([["S1", { sb: "S1.", vb: "d", fb: "AA-AC,GA1-2." }, { isq: 1, rb: "  bbddpQrS" }]]);
  stage.end();
});

test("old records are read under a changed length, format and null option", async () => {
  const stage = await Stage.empty(nucleus, "1,AA,3,U,DE\n1,AB,2,A,NU\n1,AC,2,A\n1,AD,14,U,DT=E(DATETIME),NU");
  await stage.play([["N1", { fb: "AA,AC.", rb: "123xy" }], ["ET"]]);
  await change(stage.file, "changeField", { name: "AA", format: "P" });
  await change(stage.file, "changeField", { name: "AB", setOptions: ["NC"] });
  await change(stage.file, "changeField", { name: "AC", setOptions: ["LA"] });
  await stage.play([
    ["S1", { sb: "AA.", vb: "\x12\x3c", fb: "AA,ABS,AC." }, { rb: "\x12\x3c\xff\xff\x04\0xy" }],
  ]);
  const zoned = () => change(stage.file, "changeField", { name: "AD", setOptions: ["TZ"] });
  await expect(zoned()).rejects.toThrow("only in an empty file");
  await stage.play([["E1", { isn: 1 }], ["ET"]]);
  expect(await zoned()).toMatchObject({ detail: expect.stringContaining("TZ") });
  stage.end();
});

test("a constraint is added only if the records obey it, and guards its keys until it is dropped", async () => {
  const [parent, child] = [await staged("1,AA,2,A,DE,UQ", ["K1"]), await staged("1,AA,2,A,DE", ["K1", "K2"])];
  const add = () => change(child.file, "addConstraints", `RC=REFINT(AA,${parent.file},AA)`);
  await expect(add()).rejects.toThrow(/constraint RC: the record with ISN 2/);
  await parent.play([["N1", { fb, rb: "K2" }], ["ET"]]);
  await add();
  await parent.play([["E1", { isn: 2 }, { rsp: 196 }], ["BT"]]);
  const dependent = `file ${child.file} depends on what would change`;
  await expect(change(parent.file, "release", names("AA"))).rejects.toThrow(dependent);
  await expect(change(parent.file, "changeField", { name: "AA", dropOptions: ["UQ"] })).rejects.toThrow(
    dependent,
  );
  await expect(change(parent.file, "renumber", 900)).rejects.toThrow("constraint RC");
  await change(child.file, "dropConstraints", names("RC"));
  await parent.play([["E1", { isn: 2 }], ["ET"]]);
});

test("coupled files are searched together, and keep their descriptors and numbers", async () => {
  const [one, two] = [await staged("1,AA,2,A,DE", ["K1", "K2"]), await staged("1,AA,2,A,DE", ["K2"])];
  const coupling = (otherFile) => ({ descriptor: "AA", otherFile, otherDescriptor: "AA" });
  const coupled = async () => (await two.call("S5", { file: one.file, isn: 1, add1: words(two.file) })).rsp;
  await change(one.file, "couple", coupling(two.file));
  await expect(change(two.file, "couple", coupling(one.file))).rejects.toThrow("coupled already");
  await expect(change(two.file, "couple", coupling(two.file))).rejects.toThrow("to itself");
  await expect(change(two.file, "release", names("AA"))).rejects.toThrow("coupling");
  await expect(change(two.file, "renumber", 900)).rejects.toThrow(`coupled to file ${one.file}`);
  expect(await coupled()).toBe(0);
  await change(two.file, "uncouple", one.file);
  expect(await coupled()).not.toBe(0);
  await expect(change(two.file, "uncouple", one.file)).rejects.toThrow("not coupled");
});

test("parameters change without a new version, and must fit the records", async () => {
  const stage = await staged("1,AA,2,A", ["K1", "K2", "K3"]);
  const { file } = stage;
  await expect(change(file, "setParameters", { maxIsn: 2 })).rejects.toThrow("ISN 3, outside 1 to 2");
  await expect(change(file, "setParameters", { isnSize: 3, maxIsn: 2 ** 24 })).rejects.toThrow(
    "16777215 at most",
  );
  await expect(change(file, "setParameters", { codePage: 37 })).rejects.toThrow("not converted");
  await stage.play([["E1", { isn: 2 }], ["ET"]]);
  await change(file, "setParameters", { isnReuse: true, maxIsn: 10 });
  await stage.play([["N1", { fb, rb: "K4" }, { isn: 2 }], ["ET"]]);
  await change(file, "setParameters", { codePage: 1252 });
  const { entries } = await management.listFileHistory({ file });
  expect(entries.map(({ fdtVersion, detail, user }) => [fdtVersion, detail, user])).toEqual([
    [1, "defined", "platform"],
    [1, "set ISNREUSE=YES, MAXISN=10", "platform"],
    [2, "set FACODE=1252", "platform"],
  ]);
});

test("an expanded file has one FDT and disjoint ranges, and is changed and deleted as a whole", async () => {
  const member = (minIsn, maxIsn, fdt = "1,AA,2,A") => nucleus.defineFile(fdt, { minIsn, maxIsn });
  const [a, b, c] = [await member(101, 200), await member(201, 300), await member(301, 400)];
  await change(b, "joinChain", a);
  await change(c, "joinChain", a);
  for (const [file, rule] of [
    [await member(400, 500), "overlap 301 to 400"],
    [await member(501, 0), "needs a highest ISN"],
    [await member(1, 100), "anchor must have the lowest ISNs"],
    [await member(501, 600, "1,AA,3,A"), "same FDT"],
  ])
    await expect(change(file, "joinChain", a)).rejects.toThrow(rule);
  expect((await change(b, "addFields", { definitions: "1,AB,1,A" })).files).toHaveLength(3);
  await expect(management.deleteFile({ file: b })).rejects.toThrow(`belongs to expanded file ${a}`);
  await change(a, "leaveChain");
  const anchors = async () =>
    (await Promise.all([a, b, c].map(parametersOf))).map((each) => each?.expandedAnchor);
  expect(await anchors()).toEqual([0, b, b]);
  await management.deleteFile({ file: b });
  expect(await anchors()).toEqual([0, undefined, undefined]);
});

async function lock(request) {
  const ended = new AbortController();
  const { value } = await management.lockFile(request, ended)[Symbol.asyncIterator]().next();
  const generation = value.nextGeneration;
  return {
    ...value,
    release: () => ended.abort(),
    finish: (more = {}) => management.switchGeneration({ file: request.file, generation, ...more }),
  };
}

test("a replacement makes or overwrites a file at once, and holds its number meanwhile", async () => {
  const [file, replacement] = [800, { name: "NEW", fdt: "1,AA,2,A,DE" }];
  const held = await lock({ file, replacement });
  await expect(management.defineFile({ file, ...replacement })).rejects.toThrow("another utility");
  const { layout } = compileDefinition(definitionFromMessage(held.file.definition));
  const empty = await catalog.files.find(1, await nucleus.defineFile("1,AA,2,A"));
  async function* records() {
    yield [{ isn: 7, record: recordFromJson(layout, { AA: "K7" }), origin: 1 }];
  }
  await buildGeneration(
    catalog,
    { database: 1, file, layout, current: empty.generation, next: Number(held.nextGeneration) },
    records(),
  );
  await held.finish({ topIsn: 7n });
  await new Stage(nucleus, file).play([["S1", { sb: fb, vb: "K7" }, { isn: 7 }]]);

  await expect(lock({ file, replacement })).rejects.toThrow("already has a file 800");
  const again = await lock({ file, replacement: { name: "NEWER", fdt: "1,ZZ,1,B" }, overwrite: true });
  await createEmptyGeneration(catalog, Number(again.nextGeneration));
  await again.finish();
  expect(await catalog.files.find(1, file)).toMatchObject({ name: "NEWER", version: 2, topIsn: 0 });
});

test("replacing records releases the large objects of those that went, and spares a primary key in use", async () => {
  const file = await nucleus.defineFile("1,AA,2,A,DE,UQ\n1,LO,0,A,LB,NU");
  const session = client.session();
  await session.transaction(async () => {
    for (const AA of ["K1", "K2", "K3"]) await session.file(file).store({ AA, LO: AA.repeat(20_000) });
  });
  await staged(`1,AA,2,A,DE\nRC=REFINT(AA,${file},AA)`, ["K1"]);
  async function without(isn) {
    const held = await waitFor(() => lock({ file }));
    await createEmptyGeneration(catalog, Number(held.nextGeneration));
    for (const table of ["records", "inverted"]) {
      const [next, current] = [held.nextGeneration, held.currentGeneration].map(
        (id) => `inverta_data.${table}_${id}`,
      );
      await catalog.sql.unsafe(`insert into ${next} select * from ${current} where isn <> ${isn}`);
    }
    return held.finish({ replacesRecords: true }).finally(held.release);
  }
  await expect(without(1)).rejects.toThrow("constraint RC");
  await without(2);
  const objects = await catalog.sql`
    select convert_from(substring(bytes for 2), 'latin1') as key, released_position is not null as released
    from inverta.large_objects join inverta.chunks on object = id where file = ${file} order by 1`;
  expect(objects.map(Object.values)).toEqual([
    ["K1", false],
    ["K2", true],
    ["K3", false],
  ]);
});
