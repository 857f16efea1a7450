import { ControlService } from "@inverta/api/nucleus/v1/control";
import { ProtectionService } from "@inverta/api/nucleus/v1/protection";
import { CipherKey } from "@inverta/record";
import { connectTo } from "@inverta/service";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";

let nucleus: TestNucleus;
const api = (service) => connectTo(service, nucleus.service.address, nucleus.service.token);
const change = (file, kind, value) =>
  nucleus.management.changeFile({ file, change: { kind: { case: kind, value } } });

beforeAll(async () => {
  nucleus = await startNucleus();
});

const fdt = "1,AA,2,A,DE,UQ\n1,AB,1,A,DE\n1,AC,4,A\nS1=AB(1,1),AC(1,1)";

function user(file, always = {}) {
  const session = nucleus.client.session();
  const reply = (command, more = {}) =>
    session.call({ command, file, formatBuffer: "AA,AB,AC.", isnBufferSize: 400, ...always, ...more });
  const call = async (command, more = {}) => (await reply(command, more)).response;
  let sequences = 0;
  return {
    reply,
    call,
    async store(...records) {
      for (const recordBuffer of records)
        expect(await reply("N1", { recordBuffer })).toMatchObject({ response: 0 });
      await call("ET");
    },
    update: (isn, formatBuffer, recordBuffer) =>
      call("A1", { isn, option1: "H", formatBuffer, recordBuffer }),
    find: async (searchBuffer, valueBuffer, more = {}) =>
      (await reply(more.additions1 ? "S2" : "S1", { searchBuffer, valueBuffer, formatBuffer: "", ...more }))
        .isns,
    /** Reads a sequence to its end. L9 adds each value's count. */
    async all(command, more = {}) {
      const values = [];
      const next = { commandId: `S${++sequences}`, formatBuffer: "AA.", ...more };
      for (;;) {
        const { response, recordBuffer, additions1, isnQuantity } = await reply(command, next);
        if (response !== 0) return response === 3 ? values : response;
        values.push(`${recordBuffer}${command === "L9" ? isnQuantity : ""}`);
        if (command === "L3") next.additions1 = additions1;
      }
    },
  };
}

describe("passwords", () => {
  let file: number;
  const put = (name, permission, secret = name.toUpperCase()) =>
    api(ProtectionService).putPassword({
      password: { name, permissions: permission ? [{ file, ...permission }] : [] },
      secret,
    });
  const condition = (value) => ({ searchBuffer: "AB.", valueBuffer: Buffer.from(value) });

  beforeAll(async () => {
    file = await nucleus.defineFile(fdt);
    await user(file).store("01X1000", "02Y2000", "03X3000");
    await change(file, "protect", {
      readLevel: 2,
      updateLevel: 4,
      fields: [{ name: "AC", readLevel: 6, updateLevel: 8 }],
    });
    await put("other");
    await put("clerk", { readLevel: 2, updateLevel: 4 });
    await put("reader", { readLevel: 6 });
    await put("branch", { readLevel: 9, updateLevel: 9, readCondition: condition("X") });
  });

  test.each([
    ["", "L1", "AA.", 201],
    ["WRONG", "L1", "AA.", 201],
    ["OTHER", "L1", "AA.", 202],
    ["CLERK", "L1", "AA.", 0],
    ["CLERK", "L1", "AC.", 200],
    ["CLERK", "L1", "S1.", 200],
    ["CLERK", "L1", "AA-AC.", 200],
    ["CLERK", "L1", "C.", 200],
    ["CLERK", "A1", "AB.", 0],
    ["CLERK", "A1", "AC.", 200],
    ["READER", "L1", "AC.", 0],
    ["READER", "A1", "AB.", 202],
    ["READER", "E1", "", 202],
  ])("%j gets for %s of %s response %i", async (additions3, command, formatBuffer, response) => {
    const session = user(file, { additions3 });
    expect(
      await session.call(command, {
        isn: 1,
        option1: command === "A1" ? "H" : "",
        formatBuffer,
        recordBuffer: "X000",
      }),
    ).toBe(response);
    await session.call("BT");
  });

  test("no search, order or coupling tells about a protected field, and option X does not clear it", async () => {
    const clerk = user(file, { additions3: "CLERK", formatBuffer: "AA." });
    const open = user(await nucleus.defineFile(fdt), { additions3: "CLERK", formatBuffer: "" });
    const own = (await nucleus.management.listFiles({})).files.at(-1).definition.file;
    expect([
      await clerk.call("S1", { searchBuffer: "AC.", valueBuffer: "1000" }),
      await clerk.call("S1", { searchBuffer: "AB,D,S1.", valueBuffer: "XX1" }),
      await clerk.call("S2", { searchBuffer: "AB.", valueBuffer: "X", additions1: "AC" }),
      await clerk.all("L3", { additions1: "S1" }),
      await clerk.all("L9", { additions1: "S1", formatBuffer: "S1." }),
      await clerk.call("A1", { isn: 1, option1: "X", option2: "H", recordBuffer: "01" }),
      await open.call("S1", { searchBuffer: `(${own},AA,${file},AA)/${file}/AC.`, valueBuffer: "1000" }),
    ]).toEqual(Array(7).fill(200));
  });

  test("security by value confines reads, counts and changes", async () => {
    const branch = user(file, { additions3: "BRANCH" });
    expect([
      await branch.call("L1", { isn: 2 }),
      await branch.call("L1", { isn: 9 }),
      await branch.call("HI", { isn: 2 }),
    ]).toEqual([200, 113, 200]);
    expect(await branch.find("AA,GE.", "00")).toEqual([1, 3]);
    expect(await branch.all("L2")).toEqual(["01", "03"]);
    expect(await branch.all("L9", { additions1: "AB", formatBuffer: "AB." })).toEqual(["X2"]);
    expect([
      await branch.update(2, "AB.", "X"),
      await branch.update(1, "AB.", "Y"),
      await branch.call("N1", { recordBuffer: "04Y4000" }),
      await branch.call("E1", { isn: 2 }),
      await branch.update(1, "AC.", "1111"),
    ]).toEqual([200, 200, 200, 200, 0]);
    await branch.call("BT");
  });

  test("only hashes are stored, and a change counts from the next call", async () => {
    const rows = await nucleus.catalog
      .sql`select value::text from inverta.database_settings where kind = 'password'`;
    expect(rows).toHaveLength(4);
    expect(JSON.stringify(rows)).not.toMatch(/CLERK|BRANCH/);
    await expect(put("second", undefined, "CLERK")).rejects.toThrow(/another password has this secret/);
    await expect(put("bad", { readCondition: { searchBuffer: "ZZ." } })).rejects.toThrow(
      /condition for file/,
    );
    await put("reader", { readLevel: 6 }, "NEWER");
    const read = (additions3) => user(file).call("L1", { isn: 1, additions3 });
    expect([await read("READER"), await read("NEWER")]).toEqual([201, 0]);
    await api(ProtectionService).deletePassword({ name: "reader" });
    expect(await read("NEWER")).toBe(201);
    await expect(change(file, "renumber", 99)).rejects.toThrow(/protected/);
    await nucleus.management.deleteFile({ file });
    expect(
      (await api(ProtectionService).listPasswords({})).passwords.flatMap(({ permissions }) => permissions),
    ).toEqual([]);
  });
});

test("a ciphered file needs its code, stores only descriptors in clear, and notices a changed byte", async () => {
  const cipherCheck = await CipherKey.newCheck("12345678");
  const file = await nucleus.defineFile(
    "1,AA,2,A,DE,UQ\n1,AB,1,A,DE\n1,AC,4,A,NC,NN\n1,PG,PE\n2,P1,1,A,DE\n2,P2,4,A",
    { cipherCheck },
  );
  const [knowing, ignorant] = [user(file, { additions4: "12345678" }), user(file)];
  await knowing.store("01XSAFE", "02YHUSH");
  expect([
    await knowing.update(1, "P12,P22.", "pDEEP"),
    await knowing.call("N1", { recordBuffer: "01ZMORE" }),
  ]).toEqual([0, 98]);
  await knowing.call("ET");
  await change(file, "addFields", { definitions: "1,AD,1,A" });
  expect(String((await knowing.reply("L1", { isn: 1, formatBuffer: "AC,P22,AD." })).recordBuffer)).toBe(
    "SAFEDEEP ",
  );
  expect([await knowing.find("AC.", "HUSH"), await ignorant.find("P1.", "p")]).toEqual([[2], [1]]);
  expect([
    await ignorant.call("L1", { isn: 1 }),
    await ignorant.call("L1", { isn: 1, additions4: "87654321" }),
    await ignorant.call("S1", { searchBuffer: "AC.", valueBuffer: "HUSH", formatBuffer: "" }),
    await ignorant.call("E1", { isn: 1 }),
  ]).toEqual([200, 200, 200, 200]);
  await expect(change(file, "undeleteFields", { names: ["Z0"] })).rejects.toThrow(/cipher text/);

  await nucleus.management.flushBuffers({});
  const { sql } = nucleus.catalog;
  const table = sql(`inverta_data.records_${(await nucleus.catalog.files.find(1, file)).generation}`);
  const stored = await sql`select image from ${table} union all select block from inverta.active_log`;
  expect(stored.map(({ image }) => image.toString("latin1")).join()).not.toMatch(/SAFE|HUSH|DEEP|12345678/);
  await sql`update ${table} set image = set_byte(image, 40, get_byte(image, 40) # 1) where isn = 2`;
  await change(file, "rename", "UNCACHED");
  expect(await knowing.reply("L1", { isn: 2 })).toMatchObject({
    response: 200,
    message: expect.stringMatching(/damaged/),
  });
});

test("each owner of a multiclient file has its own records and its own unique values", async () => {
  const file = await nucleus.defineFile(fdt.replace("S1=", "1,AN,3,U,DE,UQ,NU\n1,AW,4,W,DE,UQ,NU\nS1="), {
    ownerIdLength: 2,
  });
  const [north, south, auditor, stranger] = await Promise.all(
    ["N", "S", "*", ""].map(async (ownerId, index) => {
      await api(ControlService).putUserProfile({ profile: { userId: `OWNER${index}`, ownerId } });
      const session = user(file);
      await session.call("OP", { additions1: `OWNER${index}`, recordBuffer: "." });
      return session;
    }),
  );
  await north.store("01X1000", "02Y2000");
  await south.store("01X3000");
  expect(await south.call("N1", { recordBuffer: "01Z4000" })).toBe(98);
  for (const [formatBuffer, value] of [
    ["AN.", "007"],
    ["AW.", "abcd"],
  ]) {
    const responses = [
      await north.update(1, formatBuffer, value),
      await south.update(3, formatBuffer, value),
      await north.update(2, formatBuffer, value),
    ];
    expect(responses).toEqual([0, 0, 98]);
  }
  await north.update(1, "O0.", "S ");
  await Promise.all([north.call("ET"), south.call("ET")]);
  const everyone = [north, south, auditor, stranger];
  expect(await Promise.all(everyone.map((session) => session.find("AB.", "X")))).toEqual([
    [1],
    [3],
    [1, 3],
    [],
  ]);
  expect(await south.all("L3", { additions1: "AA", formatBuffer: "AC." })).toEqual(["3000"]);
  expect(await south.all("L9", { additions1: "AB", formatBuffer: "AB." })).toEqual(["X1"]);
  expect([
    await south.call("L1", { isn: 1 }),
    await south.call("E1", { isn: 1 }),
    await auditor.update(1, "AB.", "Z"),
    await stranger.call("N1", { recordBuffer: "09Z9000" }),
  ]).toEqual([113, 113, 113, 113]);
});

test("an expanded file answers as one file with the same records does", async () => {
  const single = user(await nucleus.defineFile(fdt));
  const members = [];
  for (const [minIsn, maxIsn] of [
    [1, 3],
    [4, 5],
    [6, 8],
  ])
    members.push(await nucleus.defineFile(fdt, { minIsn, maxIsn }));
  for (const member of members.slice(1)) await change(member, "joinChain", members[0]);
  const expanded = user(members[0]);
  const answers = async (session) => {
    await session.store("07X1000", "03Y2000", "05X3000", "01Z4000", "06X5000", "02Y6000", "04X7000");
    return [
      await session.call("N1", { recordBuffer: "07X9000" }),
      await session.call("L4", { isn: 6 }),
      await session.call("A1", { isn: 6, formatBuffer: "AB.", recordBuffer: "X" }),
      await session.call("E1", { isn: 4 }),
      await session.call("N2", { isn: 8, recordBuffer: "08W8000" }),
      await session.find("AB.", "X"),
      await session.find("AC,GT.", "2000"),
      await session.find("AB.", "X", { additions1: "AA" }),
      await session.all("L2"),
      await session.all("L3", { additions1: "AA" }),
      await session.all("L3", { additions1: "AB", option2: "D" }),
      await session.all("L9", { additions1: "AB", formatBuffer: "AB." }),
      await session.call("ET"),
    ];
  };
  const expected = await answers(single);
  expect(expected.slice(0, 6)).toEqual([98, 0, 0, 0, 0, [1, 3, 5, 6, 7]]);
  expect(await answers(expanded)).toEqual(expected);
  expect(await user(members[2]).all("L2")).toEqual(["02", "04", "08"]);
  expect([
    await expanded.call("N1", { recordBuffer: "09X9000" }),
    await expanded.call("N2", { isn: 9, recordBuffer: "09X9000" }),
  ]).toEqual([78, 113]);
});

test("a file's parameters bind its users", async () => {
  const file = await nucleus.defineFile(fdt, { minIsn: 100, recordBytesMax: 40 });
  const session = user(file);
  expect(await session.reply("N1", { recordBuffer: "01X1000" })).toMatchObject({ response: 0, isn: 100 });
  expect([
    await session.call("N2", { isn: 99, recordBuffer: "02X1000" }),
    await session.update(100, "AC,50.", "x".repeat(50)),
  ]).toEqual([113, 49]);
  await session.call("ET");
  await change(file, "setParameters", { readOnly: true });
  expect(await session.reply("E1", { isn: 100 })).toMatchObject({ response: 17, subcode: 17 });
  expect(await session.call("L1", { isn: 100 })).toBe(0);
});
