import { Code } from "@connectrpc/connect";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { PartitionAccess } from "@inverta/api/gateway/v1/partition";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { openCatalog } from "@inverta/catalog";
import { connect } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { beforeAll, describe, expect, test } from "vitest";
import { intel, machines } from "../compat/raw-caller.ts";
import { AdatcpClient } from "../gateway/adatcp-client.ts";
import { createTestPostgres, startService, waitFor } from "../support/index.ts";
import { asks, counts, fdt, isn, stageOf, store } from "./play.ts";
import { type Rig, startRig, virtual } from "./rig.ts";

let rig: Rig;
beforeAll(async () => {
  rig = await startRig(2);
});

/** Up to FF in database 1, up to MM in 2, and up to TT in 1 again. */
async function loaded(definition = {}, parameters = {}) {
  const file = await rig.definePartitioned(
    fdt,
    ["FF", "MM", "TT"],
    { field: "AA", ...definition },
    parameters,
  );
  const stage = stageOf(rig, file);
  await stage.play([store("AAX1"), store("FFX2"), store("FGX1"), store("TTX0"), ["ET"]]);
  return { file, stage };
}

async function commandsRun(database) {
  const { address, token } = rig.nuclei[database];
  const page = await (
    await fetch(`http://${address}/metrics`, { headers: { authorization: `Bearer ${token}` } })
  ).text();
  return [...page.matchAll(/^inverta_commands_total\{.*\} (\d+)/gm)].reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );
}

describe("updates", () => {
  test("a store goes by the field, up to and including the high value, and its ISN carries the partition", async () => {
    const { file, stage } = await loaded();
    await stage.play([
      ["L1", { isn: isn(1, 2), fb: "AA." }, { rb: "FF", isn: isn(1, 2) }],
      ["L1", { isn: isn(2, 1), fb: "AA." }, { rb: "FG" }],
      store("MN", { isn: isn(3, 2) }),
      store("TU", { rsp: 249, sub: 1002, field: "AA", message: expect.stringContaining("up to TT") }),
      store("AA", { rsp: 98 }),
      ["N1", { fb: "AB.", rb: "X9" }, { isn: isn(1, 3) }],
      ["N1", { fb: "AA,LO,4.", rb: "GGLONG" }, { isn: isn(2, 2) }],
      ["N1", { fb: "AA,LO,4.", rb: "ZZLONG" }, { rsp: 249, sub: 1002 }],
      ["N2", { isn: isn(2, 9), fb: "AA.", rb: "HH" }, { isn: isn(2, 9) }],
      ["N2", { isn: isn(2, 8), fb: "AA.", rb: "BB" }, { rsp: 249, sub: 1002 }],
      ["N1", { fb: "ZZ.", rb: "BB" }, { rsp: 41 }],
      ["ET"],
      counts(8),
    ]);
    await stageOf(rig, file.parts[1], rig.first.client).play([
      counts(3),
      ["L1", { isn: 2, fb: "LO,4." }, { rb: "LONG" }],
    ]);
  });

  test("an update may change the field within its partition only", async () => {
    const { stage } = await loaded();
    const change = { isn: isn(2, 1), op1: "H", fb: "AA." };
    await stage.play([
      ["A1", { ...change, rb: "MM" }],
      ["A1", { ...change, rb: "MN" }, { rsp: 249, sub: 1003 }],
      ["A1", { ...change, op1: "X", op2: "H", fb: "AB.", rb: "X3" }, { rsp: 249, sub: 1003 }],
      ["A1", { op1: "H", op2: "V", sb: "AB.", vb: "X0", fb: "AB.", rb: "X5" }, { isn: isn(3, 1) }],
      ["E1", { op2: "V", sb: "AB.", vb: "X1" }, { rsp: 113 }],
      ["E1", { op2: "V", sb: "AB.", vb: "X5" }],
      ["L1", { isn: isn(2, 1), fb: "AA,AB." }, { rb: "MMX1" }],
      ["BT"],
      ["L1", { isn: isn(2, 1), fb: "AA." }, { rb: "FG" }],
      counts(4),
    ]);
  });

  test("a unique descriptor other than the partitioning field is unique within each partition", async () => {
    const stage = stageOf(rig, await rig.definePartitioned("1,AA,2,A,DE\n1,AB,2,A,DE,UQ", ["MM", undefined]));
    await stage.play([store("AAX1"), store("ZZX1"), store("ABX1", { rsp: 98 }), ["BT"]]);
  });

  test("holds are taken and freed by the partitioned file's ISNs", async () => {
    const { file, stage } = await loaded();
    const held = (at, rsp) => ["V HI", { isn: at, op1: "R" }, { rsp }];
    const only = Buffer.from(Uint32Array.of(1, file.file, isn(2, 1)).buffer);
    await stage.play([
      ["L6", { cid: "SEQ", add1: "AB", fb: "AA." }, { rb: "TT" }],
      held(isn(3, 1), 145),
      held(isn(1, 1), 0),
      ["L6", { cid: "SEQ", op1: "R", fb: "AA." }, { rsp: 145 }],
      ["L6", { cid: "SEQ", add1: "AB++++++", fb: "AA." }, "waits"],
      ["V A1", { isn: isn(1, 1), fb: "AB.", rb: "X7" }],
      ["V ET"],
      ["U ...", {}, { rb: "FG" }],
      held(isn(1, 1), 0),
      ["ET", { op1: "P", ib: only }],
      held(isn(3, 1), 0),
      held(isn(2, 1), 145),
      ["RI", { isn: 0 }],
      held(isn(2, 1), 0),
      ["V BT"],
    ]);
  });

  test("ISN 0 empties every partition", async () => {
    const { stage } = await loaded({}, { programRefresh: true });
    await stage.play([["E1", { isn: isn(1, 0) }, { rsp: 113 }], counts(4), ["E1"], counts(0)]);
  });
});

test("a call that names the partitioning field reaches only the partitions concerned", async () => {
  const { stage } = await loaded();
  const before = await commandsRun(2);
  await stage.play([
    ["S1", { sb: "AA.", vb: "FF", fb: "AB." }, { isq: 1, rb: "X2" }],
    ["S1", { sb: "AA,O,AA,GT,D,AB,S,AB.", vb: "AAMMX0X1" }, { isq: 2 }],
    ["L3", { cid: "SEQ", add1: "AA", fb: "AA." }, { rb: "AA" }],
    ["L9", { cid: "HIST", sb: "AA,GT.", vb: "MM", fb: "AA." }, { rb: "TT" }],
    store("BB"),
    ["ET"],
  ]);
  expect(await commandsRun(2)).toBe(before);
  await stage.play([["S1", { sb: "AA,R,AB.", vb: "AAX1" }, { isq: 2 }]]);
  expect(await commandsRun(2)).toBe(before + 1);
});

test("a search that no partition can match, and what partitioned files lack, get their own responses", async () => {
  const { stage } = await loaded();
  await stage.play([
    ["S1", { sb: "AA.", vb: "ZZ" }, { isq: 0 }],
    ["L3", { cid: "SEQ", add1: "AA", op2: "A", sb: "AA.", vb: "ZZ", fb: "AA." }, { rsp: 3 }],
    ["L1", { isn: isn(4, 1), fb: "AA." }, { rsp: 113, sub: 249 }],
    ["L1", { isn: 1, fb: "AA." }, { rsp: 113, sub: 249 }],
    ["L2", { cid: "PHYS", isn: isn(4, 1), fb: "AA." }, { rsp: 23, sub: 249 }],
    ["S5", { cid: "LIST" }, { rsp: 249, sub: 1005 }],
    ["S1", { sb: "(LIST),D,AB.", vb: "X1" }, { rsp: 249, sub: 1005 }],
    ["MC", {}, { rsp: 249, sub: 1005 }],
    ["S1", { sb: "AA,(", vb: "X1" }, { rsp: 60 }],
    ["S2", { sb: "AA.", vb: "ZZ", add1: "QQ" }, { rsp: 28 }],
    ["L1", { file: 31_000, isn: 1 }, { rsp: 17 }],
    ["L1", { db: 77, isn: 1 }, { rsp: 148 }],
    ["XX", {}, { rsp: 22 }],
  ]);
});

test("a list of more ISNs than one reply brings is whole, and sorts across pages", async () => {
  const file = await rig.definePartitioned("1,AA,5,U,DE\n1,AB,5,U,DE", ["4500", undefined]);
  await using session = rig.routed.session({ database: virtual });
  const records = session.file(file.file);
  await session.transaction(async () => {
    for (let key = 1; key <= 4600; key++) await records.store({ AA: key, AB: (key * 7919) % 4603 });
  });
  const found = await records.find({ AB: { gte: 0 } }, { orderBy: "AB" }).toArray();
  expect(found.map(({ AB }) => AB)).toEqual(
    Array.from({ length: 4600 }, (_, index) => ((index + 1) * 7919) % 4603).sort((a, b) => a - b),
  );
});

test("a record that does not fit, or cannot be converted, stops a merged read only in its turn", async () => {
  const stage = stageOf(rig, await rig.definePartitioned(fdt, ["MM", undefined]));
  const next = (operands, expected) => ["L3", { cid: "SEQ", ...operands }, expected];
  await stage.play([
    ...["AAA 01", "BBB 02", "ZZCC99"].map((rb) => ["N1", { fb: "AA,AB,AC.", rb }]),
    next({ add1: "AB", fb: "AB,0.", rbl: 2 }, { rb: "\x02A" }),
    next({ fb: "AC,1,U." }, { rb: "2" }),
    next({ fb: "AC,1,U." }, { rsp: 55 }),
    next({ fb: "AB,0.", rbl: 2 }, { rsp: 53 }),
    next({ fb: "AA." }, { rb: "ZZ" }),
    ["BT"],
  ]);
});

test("a consolidation reads all its files as one, and stores into the last", async () => {
  const file = await rig.definePartitioned(fdt, [undefined, undefined], {});
  await stageOf(rig, file.parts[0]).play([store("ZZ"), store("BB"), ["ET"]]);
  await stageOf(rig, file).play([
    store("CC", { isn: isn(2, 1) }),
    ["L3", { cid: "SEQ", add1: "AA", fb: "AA.", op1: "M", mbl: 100 }, { rb: "BBCCZZ" }],
    asks("PARTOPTS,PART=1,ACCESS=O.", expect.stringContaining("ACCESS=O")),
    store("DD", { isn: isn(1, 3) }),
    ["BT"],
  ]);
});

test("the number of partitions sizes the ISN, and an extreme file has ISNs of eight bytes", async () => {
  const few = stageOf(
    rig,
    await rig.definePartitioned(fdt, ["MM", undefined], { field: "AA", partitionsMax: 3 }),
  );
  await few.play([
    store("ZZ", { isn: 2 * 2 ** 30 + 1 }),
    ["N2", { isn: 2 ** 31 - 1, fb: "AA.", rb: "AA" }],
    store("AB", { rsp: 78 }),
    ["BT"],
  ]);

  const { file, stage } = await loaded({ extreme: true });
  const last = 3 * 2 ** 32 + 4_000_000_000;
  await stage.play([
    ["N2", { isn: last, fb: "AA.", rb: "SS" }, { isn: last }],
    ["ET"],
    ["S1", { sb: "AB.", vb: "X1", ibl: 8 }, { rsp: 249, sub: 1005 }],
  ]);
  await using session = rig.first.client.session({ database: virtual });
  const records = session.file(file.file);
  expect((await records.readAll().toArray()).map(({ ISN }) => ISN)).toEqual([
    2 ** 32 + 1,
    2 ** 32 + 2,
    2 * 2 ** 32 + 1,
    3 * 2 ** 32 + 1,
    last,
  ]);
  expect(await records.read(last)).toMatchObject({ AA: "SS" });
  const { callAddress, token } = rig.gateway.service;
  const call = (raw) => connectTo(DirectCallService, callAddress, token).call({ call: { raw } });
  const { reply } = await call(intel.acb("L1", { db: virtual, file: file.file, isn: 1, fb: "AA.", rbl: 2 }));
  expect(reply.controlBlock).toMatchObject({ response: 249, subcode: 1005 });
});

test.each(machines)(
  "a program on $name reaches a partitioned file over ADATCP, in its own encoding",
  async (machine) => {
    const { file } = await loaded();
    const { listener } = await rig.gateway.management.addListener({
      listener: { database: virtual, role: "writer" },
    });
    const client = await AdatcpClient.open(`127.0.0.1:${listener.port}`, machine);
    const buffers = (format, record, more = []) => [
      { type: "F", data: format },
      { type: "R", data: record, size: 64 },
      ...more,
    ];
    const operands = { file: file.file };
    expect(
      await client.call("OP", { add1: "RAW" }, [{ type: "R", data: `UPD=${file.file}.` }]),
    ).toMatchObject({ rsp: 0 });
    expect(await client.call("N1", operands, buffers("AA,AB.", "GGX1"))).toMatchObject({
      rsp: 0,
      isn: isn(2, 2),
    });
    const search = [
      { type: "S", data: "AA,GE." },
      { type: "V", data: "FG" },
      { type: "I", size: 40 },
    ];
    const found = await client.call("S1", operands, buffers("AA.", "", search));
    expect(found).toMatchObject({ rsp: 0, isq: 3, rb: "FG" });
    expect(found.of("I")).toEqual(machine.integers(4, isn(2, 1), isn(2, 2), isn(3, 1)));
    const read = await client.call(
      "L3",
      { ...operands, cid: "SEQU", add1: "AB", options: "M" },
      buffers("AA.", "", [{ type: "M", size: 52 }]),
    );
    expect(read).toMatchObject({
      rb: "TTAAFG",
      entries: [isn(3, 1), isn(1, 1), isn(2, 1)].map((at) => [2, 0, at, 0]),
    });
    expect(await client.call("VI", operands, buffers("PARTID.", ""))).toMatchObject({ rb: "PART=2." });
    expect(await client.call("N1", operands, buffers("AA.", "ZZ"))).toMatchObject({
      rsp: 249,
      subcode: 1002,
    });
    expect(await client.call("CL")).toMatchObject({ rsp: 0 });
    await stageOf(rig, file).play([counts(5)]);
  },
);

test("OP reaches every database behind a virtual one, with its encoding and its files", async () => {
  const { file, stage } = await loaded();
  await stage.play([
    ["OP", { rb: `UPD=${file.file},ACODE=37.`, add1: "ETUSER" }],
    ["S1", { sb: "AA.", vb: "\xc6\xc7", fb: "AB." }, { isq: 1, rb: "\xe7\xf1" }],
    ["V OP", { rb: `EXU=${file.file}.` }, { rsp: 48 }],
    ["N1", { fb: "AA.", rb: "\xc7\xc7" }, { isn: isn(2, 2) }],
    ["ET", { op2: "E", rb: "RESTART" }],
    ["CL"],
    ["W OP", { rb: ".", add1: "ETUSER", op2: "E" }, { rb: "RESTART" }],
    ["W CL"],
    ["L1", { isn: isn(2, 2), fb: "AA." }, { rb: "GG" }],
  ]);
});

test("access is set for all sessions, and a session can set its own", async () => {
  const { file, stage } = await loaded();
  await rig.partitions.setPartition({ ...file, id: 2, access: PartitionAccess.READ });
  await rig.partitions.setPartition({ ...file, id: 3, access: PartitionAccess.NONE });
  const second = `PART=2,DB=2,FILE=${file.parts[1].file}`;
  await stage.play([
    counts(3),
    ["L1", { isn: isn(3, 1), fb: "AA." }, { rsp: 113, sub: 249 }],
    ["L4", { isn: isn(2, 1), fb: "AA." }, { rsp: 249, sub: 1004 }],
    ["S4", { sb: "AA.", vb: "FG" }, { rsp: 249, sub: 1004 }],
    store("GG", { rsp: 249, sub: 1004 }),
    store("SS", { rsp: 249, sub: 1004 }),
    asks("PARTOPTS,PART=2,ACCESS=O,CRITICAL=N.", `${second},ACCESS=O,CRITICAL=N.`),
    store("GG"),
    counts(2),
    counts(4, "V S1"),
    ["BT"],
    asks("PARTOPTS,PART=2,ACCESS=X.", `${second},ACCESS=R,CRITICAL=N.`),
    ["VI", { fb: "PARTLIST." }, { isq: 3, rb: expect.stringContaining(`;${second},ACCESS=R,CRITICAL=N;`) }],
    ["VI", { fb: "CONVISN.", isn: isn(2, 7) }, { isn: 7, rb: `${second},ISN=7.` }],
    ["VI", { fb: "CONVISN,PART=2.", isn: 7 }, { isn: isn(2, 7) }],
    asks("ERRM=1004.", expect.stringContaining("access")),
    ...["PARTOPTS,PART=4.", "PARTOPTS,PART=1,ACCESS=Q.", "PARTLIST,PART=1.", "HELP.", ""].map((fb) => [
      "VI",
      { fb },
      { rsp: 249, sub: 1007 },
    ]),
  ]);
});

describe("a definition is refused, and nothing changes,", () => {
  const define = (parts, highs, more = {}, options = {}) =>
    rig.partitions.definePartitionedFile({
      file: {
        database: 20,
        file: 1,
        field: "AA",
        partitions: parts.map((part, index) => ({ ...part, high: highs[index] })),
        ...more,
      },
      ...options,
    });

  test("for each kind of fault", async () => {
    const [first, second] = [await rig.defineFile(1, fdt), await rig.defineFile(2, fdt)];
    const [longer, wider] = [
      await rig.defineFile(2, fdt.replace("AB,2", "AB,3")),
      await rig.defineFile(2, `${fdt}\n1,AD,1,A`),
    ];
    await stageOf(rig, second).play([store("GG"), ["N2", { isn: 2 ** 24, fb: "AA.", rb: "HH" }], ["ET"]]);
    const both = [first, second];
    const roomy = { partitionsMax: 3 };
    for (const [attempt, message] of [
      [() => define(both, ["MM", "FF"]), "overlap: high values must ascend"],
      [() => define(both, ["M", "M "]), "overlap"],
      [() => define([first, first], ["FF", "MM"]), "overlap: both are"],
      [() => define(both, [undefined, "MM"]), "partition 1 needs a high value"],
      [() => define(both, ["F", "X"], { field: "AC" }), "partition 1"],
      [() => define(both, ["F", "X"], { field: "LO" }), "elementary descriptor"],
      [() => define(both, ["F", "X"], { field: "" }), "need a partitioning field"],
      [() => define([first, longer], ["FF"]), "AB is defined differently"],
      [() => define([first, longer], ["FF"], {}, { commonFields: true }), "AB is defined differently"],
      [() => define([first, wider], ["FF"]), "only one has AD"],
      [() => define([first, { database: 2, file: 31_000 }], ["FF"]), "has no file 31000"],
      [() => define([first, { database: 9, file: 1 }], ["FF"]), "no database 9"],
      [() => define(both, ["FF"], { database: 2 }), "has a nucleus"],
      [() => define([], []), "number of partitions"],
      [() => define(both, ["FF"]), "has ISNs up to 16777216"],
      [() => define(both, ["GG"], roomy), "ISN 1 in file"],
      [() => define(both, ["FF", "HG"], roomy), "ISN 16777216 in file"],
    ])
      await expect(attempt()).rejects.toThrow(message);
    expect(
      (await rig.partitions.listPartitionedFiles({})).files.filter(({ database }) => database !== virtual),
    ).toEqual([]);

    await define([first, wider], ["FF"], {}, { commonFields: true });
    await expect(define(both, ["FF"], roomy)).rejects.toMatchObject({ code: Code.AlreadyExists });
    expect(await rig.first.catalog.databases.create({ number: 20 })).toBe(false);
    await define(both, ["FF"], roomy, { replace: true });
    await stageOf(rig, { database: 20, file: 1 }).play([counts(2)]);
    await rig.partitions.dropPartitionedFile({ database: 20, file: 1 });
    await stageOf(rig, { database: 20, file: 1 }).play([["LF", {}, { rsp: 148 }]]);
  });
});

test("a client cannot pass for the gateway", async () => {
  const { file } = await loaded();
  for (const { callAddress, token } of [rig.gateway.service, rig.nuclei[1]]) {
    const call = { controlBlock: { command: "LF", file: 1 }, routing: { file: file.parts[0].file } };
    const { reply } = await connectTo(DirectCallService, callAddress, token).call({ call });
    expect(reply.controlBlock.response).toBe(22);
  }
});

test("a partition may lie in a database with a PostgreSQL of its own", async () => {
  const url = await createTestPostgres();
  const catalog = openCatalog(url);
  await catalog.migrate();
  await catalog.databases.create({ number: 7 }).finally(() => catalog.close());
  const far = await startService("nucleus", { INVERTA_POSTGRES_URL: url, INVERTA_DATABASE: "7" });
  await connectTo(NucleusService, far.address, far.token).defineFile({ file: 1, name: "FAR", fdt });
  const attach = (database) =>
    rig.partitions.attachDatabase({ database: { database, addresses: [far.callAddress] } });
  await expect(attach(8)).rejects.toThrow("there is no database 8");
  await expect(attach(2)).rejects.toMatchObject({ code: Code.AlreadyExists });
  await attach(7);
  const file = { database: 30, file: 1 };
  const partitions = [
    { ...(await rig.defineFile(1, fdt)), high: "MM" },
    { database: 7, file: 1 },
  ];
  await rig.partitions.definePartitionedFile({ file: { ...file, field: "AA", partitions } });
  await stageOf(rig, file, rig.first.client).play([
    store("AA"),
    store("ZZ", { isn: isn(2, 1) }),
    ["ET"],
    counts(2),
  ]);
  await using direct = connect({ address: far.callAddress, token: far.token });
  await stageOf(rig, { database: 7, file: 1 }, direct).play([counts(1)]);
  await stageOf(rig, { database: 7, file: 1 }, rig.first.client).play([counts(1)]);
  await expect(rig.partitions.detachDatabase({ database: 7 })).rejects.toThrow("needs database 7");
  await rig.partitions.dropPartitionedFile(file);
  await rig.partitions.detachDatabase({ database: 7 });
});

test("a partition that is down fails a call only if it is critical, and is used again once it is back", async () => {
  const { file, stage } = await loaded();
  const parts = [await rig.defineFile(2, fdt), await rig.defineFile(2, fdt)];
  const lost = { database: virtual, file: 30_000 };
  await rig.partitions.definePartitionedFile({ file: { ...lost, partitions: parts } });
  await rig.nuclei[2].kill();
  const [listed] = (await rig.partitions.listPartitionedFiles({ withProblems: true })).files.filter(
    (each) => each.file === file.file,
  );
  expect(listed.partitions.map(({ problem }) => problem !== "")).toEqual([false, true, false]);
  await stage.play([
    ["V S1", { sb: "AB.", vb: "X1" }, { rsp: 249, sub: 1001 }],
    ["V S1", { sb: "AA.", vb: "TT" }, { isq: 1 }],
    ["V L1", { isn: isn(2, 1), fb: "AA." }, { rsp: 148 }],
    ["V VI", { fb: "CRITREP." }, { isq: 1, rb: expect.stringMatching(/^PART=2,/) }],
    ["V VI", { fb: "PARTOPTS,PART=2,CRITICAL=N." }],
    counts(3, "V S1"),
    ["V L3", { cid: "SEQ", add1: "AB", fb: "AA.", op1: "M", mbl: 100 }, { rb: "TTAAFF" }],
    ["V L2", { cid: "PHYS", fb: "AA.", op1: "M", mbl: 100 }, { rb: "AAFFTT" }],
    ["V S1", { file: lost.file, sb: "AB.", vb: "X1" }, { rsp: 17, sub: 249 }],
  ]);
  for (const id of [1, 2]) await rig.partitions.setPartition({ ...lost, id, critical: false });
  await stage.play([["V S1", { file: lost.file, sb: "AB.", vb: "X1" }, { rsp: 3, sub: 249 }]]);
  await rig.nuclei[2].restart();
  await waitFor(async () => (await stage.call("V S1", { sb: "AC.", vb: "00" })).isq === 4);
  await stage.play([["V VI", { fb: "CRITREP." }, { isq: 0, rb: "." }]]);
});
