import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { intel, type Machine, machines, type RawSeen, rawSession } from "./raw-caller.ts";
import { Stage } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus();
});

const store = (file: number, rb: string) => intel.acb("N1", { file, fb: "AA.", rb });
const subcommand = (machine: Machine, { rb }: RawSeen, index: number) =>
  machine.fieldsOf(rb.subarray(4 + 80 * index, 84 + 80 * index));

test.each(machines)("subcommands store, find, read and commit in $name", async (machine) => {
  const stage = await Stage.loaded(nucleus);
  const { file } = stage;
  const call = machine.multiCall([
    machine.acb("N1", { file, fb: "AA,AB.", rb: "K006ADAMS ", add3: "PASSWORD" }),
    machine.acb("S1", { file, sb: "AB.", vb: "ADAMS ", ibl: 12 }),
    machine.acb("L1", { file, isn: 5, options: "MI", fb: "AA.", rbl: 8, ibl: 36 }),
    machine.acb("ET"),
  ]);
  const seen = await rawSession(nucleus, machine)(call);
  expect(seen.rsp, seen.reply.message).toBe(0);
  expect([0, 1, 2, 3].map((index) => subcommand(machine, seen, index))).toMatchObject([
    { rsp: 0, isn: 6, add3And4: " ".repeat(16) },
    { rsp: 0, isq: 3 },
    { rsp: 0 },
    { rsp: 0, cid: 1 },
  ]);
  expect(machine.text(seen.rb.subarray(call.partOf("rb", 2)))).toBe("K005K006");
  expect(seen.ib.subarray(call.partOf("ib", 1))).toEqual(
    machine.integers(4, 1, 5, 6, 2, 4, 0, 5, 0, 4, 0, 6, 0),
  );
  await stage.play([["L4", { isn: 6, op1: "R", fb: "AA." }, { rb: "K006" }]]);
});

test("the first response stops it with 16, and nothing is backed out", async () => {
  const stage = await Stage.loaded(nucleus);
  const { file } = stage;
  const send = rawSession(nucleus, intel);
  const seen = await send(
    intel.multiCall([store(file, "K006"), store(file, "K001"), store(file, "K007"), intel.acb("ET")]),
  );
  expect(seen).toMatchObject({ rsp: 16, add2: intel.integers(2, 2, 84) });
  expect(seen.reply.message).toContain("subcommand 2 got response 98");
  expect([0, 1, 2].map((index) => subcommand(intel, seen, index))).toMatchObject([
    { rsp: 0, isn: 6 },
    { rsp: 98 },
    { isn: 0 },
  ]);
  await stage.play([
    ["HI", { isn: 6, op1: "R" }, { rsp: 145 }],
    ["S1", { sb: "AA,GT.", vb: "K005" }, { isq: 1 }],
  ]);
});

test.each(["OP", "CL", "BT", "MC", "ET"])("with %s in the middle, none is run", async (command) => {
  const stage = await Stage.empty(nucleus, "1,AA,4,A");
  const calls = [store(stage.file, "K001"), intel.acb(command), store(stage.file, "K002")];
  const { reply } = await rawSession(nucleus, intel)(intel.multiCall(calls));
  expect(reply.controlBlock).toMatchObject({ response: 22, subcode: 22, errorOffset: 84 });
  await stage.play([["L1", { isn: 1, fb: "." }, { rsp: 113 }]]);
});

test("subcommands meet the checks of any call", async () => {
  const { file } = await Stage.loaded(nucleus);
  const send = rawSession(nucleus, intel);
  await send(intel.acb("OP", { options: "R", rb: `ACC=${file}.` }));
  const responses = [];
  const read = { isn: 1, fb: "." };
  for (const call of [
    intel.acb("XX"),
    intel.acb("L1", { ...read, file, db: 2 }),
    intel.acb("L1", { ...read, file: 999 }),
    intel.acb("ET"),
  ])
    responses.push(subcommand(intel, await send(intel.multiCall([call])), 0).rsp);
  expect(responses).toEqual([22, 22, 17, 22]);
});

test("a shared part serves all subcommands, so one can store what another read", async () => {
  const stage = await Stage.loaded(nucleus);
  const { file } = stage;
  const operands = { file, fb: "AB.", rbl: 6 };
  const blocks = [intel.acb("L1", { ...operands, isn: 2 }), intel.acb("N1", operands)].map(
    (call) => call.controlBlock,
  );
  await stage.play([
    ["MC", { isq: 2, fb: "\x04\0\0\0AB.", rb: intel.bytes(intel.integers(2, 164, 0), ...blocks), rbl: 170 }],
    ["L1", { isn: 6, fb: "AB." }, { rb: "BAKER " }],
  ]);
});

test("ACBs or parts outside their buffers get 146", async () => {
  const stage = await Stage.loaded(nucleus);
  const { controlBlock } = intel.acb("L1", { file: stage.file, isn: 1, fb: "AA.", rbl: 4 });
  const call = (recordPart: number, fb: string) => ({
    isq: 1,
    fb,
    rb: intel.bytes(intel.integers(2, recordPart, 0), controlBlock),
    rbl: 88,
  });
  await stage.play([
    ["MC", call(84, "\x04\0\0\0AA.")],
    ["MC", { ...call(84, "\x04\0\0\0AA."), isq: 2 ** 32 }, { rsp: 146, sub: 2 }],
    ["MC", call(85, "\x04\0\0\0AA."), { rsp: 146, sub: 2 }],
    ["MC", call(80, "\x04\0\0\0AA."), { rsp: 146, sub: 2 }],
    ["MC", call(84, "\x05\0\0\0AA."), { rsp: 146, sub: 1 }],
    ["MC", call(84, "\0\0\x06\0AA."), { rsp: 146, sub: 1 }],
  ]);
});

test("a subcommand's deadlock is response 9 of the MC, with the transaction backed out", async () => {
  const stage = await Stage.loaded(nucleus);
  const { file } = stage;
  const send = rawSession(nucleus, intel);
  await send(intel.acb("HI", { file, isn: 1 }));
  await stage.play([
    ["HI", { isn: 2 }],
    ["HI", { isn: 1 }, "waits"],
  ]);
  const calls = [store(file, "K006"), intel.acb("HI", { file, isn: 2 }), intel.acb("ET")];
  expect(await send(intel.multiCall(calls))).toMatchObject({ rsp: 9 });
  await stage.play([["U ..."], ["L1", { isn: 6, fb: "." }, { rsp: 113 }]]);
});
