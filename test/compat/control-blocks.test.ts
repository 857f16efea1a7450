import type { MessageInitShape } from "@bufbuild/protobuf";
import {
  BufferType,
  ByteOrder,
  type DirectCallSchema,
  DirectCallService,
} from "@inverta/api/call/v1/direct_call";
import { connectTo } from "@inverta/service/client";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import {
  type AcbOperands,
  type BufferOperand,
  intel,
  machines,
  mainframe,
  type Raw,
  type RawSeen,
  rawSession,
} from "./raw-caller.ts";
import { Stage } from "./scenario.ts";

let open: TestNucleus;
let host: TestNucleus;
let file: number;
let hostFile: number;
beforeAll(async () => {
  [open, host] = await Promise.all([startNucleus(), startNucleus({ edition: "mainframe" })]);
  [{ file }, { file: hostFile }] = await Promise.all([Stage.loaded(open), Stage.loaded(host)]);
});

const generate = Buffer.alloc(4, 0xff);
const callers = machines.flatMap((machine) =>
  (["acb", "acbxLike"] as const).map((form) => ({
    machine,
    form,
    name: `${form === "acb" ? "ACB" : "ACBX"} in ${machine.name}`,
  })),
);

describe.each(callers)("$name", ({ machine, form }) => {
  const words = (...values: number[]): Buffer => machine.integers(4, ...values);
  const user = (nucleus = open, defaultFile = file) => {
    const send = rawSession(nucleus, machine);
    return async (command: string, operands: AcbOperands = {}, expected: Partial<RawSeen> = {}) => {
      const seen = await send(machine[form](command, { file: defaultFile, ...operands }));
      expect(seen, `${command}: ${seen.reply.message}`).toMatchObject({ rsp: 0, ...expected });
      return seen;
    };
  };

  test("a read converts text and numbers, blanks the secrets and leaves the user area", async () => {
    const rb = machine.bytes("K005é10043", machine.integers(4, 10_043));
    const operands = {
      isn: 4,
      options: " I",
      fb: "AA,'é',AC,5,U,AC,4,F.",
      rbl: 20,
      add3: "PASSWORD",
      add4: "CIPHER",
    };
    const { block, reply } = await user()("L1", operands, { isn: 5, rb, add3And4: " ".repeat(16) });
    const { compressedLength = 0, commandTimeMicros = 0 } = reply.controlBlock ?? {};
    expect(Math.min(compressedLength, commandTimeMicros)).toBeGreaterThan(0);
    if (form === "acb") {
      expect(block.subarray(0x2c, 0x30)).toEqual(machine.integers(2, compressedLength, 14));
      expect(block.subarray(0x48)).toEqual(machine.bytes(words(Math.ceil(commandTimeMicros / 16)), "USER"));
    } else {
      const output = machine.integers(8, compressedLength, 14, commandTimeMicros * 4096);
      expect(block.subarray(0x80, 0xa8)).toEqual(machine.bytes(output, "THE CALLER'S OWN"));
    }
  });

  test("ISNs come and go in the caller's byte order", async () => {
    const call = user();
    await call("S1", { sb: "AB.", vb: "ADAMS ", ibl: 12 }, { isq: 2, isn: 1, ib: words(1, 5) });
    await call("S9", { ib: words(5, 1, 2), isq: 3, add1: "AC" }, { ib: words(2, 1, 5) });
    const entries = words(2, 4, 0, 1, 0, 4, 0, 2, 0);
    await call(
      "L1",
      { isn: 1, isl: 2, options: "MI", fb: "AA.", rbl: 99, ibl: 99 },
      { rb: machine.bytes("K001K002"), ib: entries },
    );
    await user(host, hostFile)("L9", { cid: "VALS", options: " I", add1: "AB", rbl: 8 }, { rb: words(1, 5) });
  });

  test("generated command IDs are integers, and work wherever a command ID does", async () => {
    const call = user();
    const save = { cid: generate, options: "H" };
    await call("S1", { ...save, sb: "AB.", vb: "ADAMS " }, { cid: 1 });
    await call("S1", { ...save, sb: "MF.", vb: "YY" }, { cid: 2 });
    await call("S8", { options: " O", add1: words(1, 2), ibl: 12 }, { ib: words(1, 2, 5) });
    await call("S9", { add1: "AC", add4: words(2), ibl: 8 }, { ib: words(2, 1) });
    await call("S1", { sb: machine.bytes("(", words(1), "),D,(", words(2), ")."), ibl: 8 }, { ib: words(1) });
    const read = { options: " A", fb: "AA.", rbl: 4 };
    const { add1 } = await call("L3", { ...read, cid: generate, add1: "AB" }, { cid: 3, isn: 1 });
    await call("L3", { ...read, cid: words(3), add1 }, { cid: 3, isn: 5 });
    await call("RC", { cid: words(1) });
    await call("S1", { sb: machine.bytes("(", words(1), ").") }, { rsp: 63 });
  });

  test("OP, savepoints, ET with a list of holds, and sequence numbers", async () => {
    const own = await open.defineFile("1,AA,4,A");
    const [call, other] = [user(open, own), user(open, own)];
    const store = { fb: "AA.", rb: "ABCD" };
    await call(
      "OP",
      { options: "S", add1: `USER${own}`, rb: `UPD=${own}.` },
      { isq: 0x0700_0000, isl: 0x2102_0000 },
    );
    await call("N1", store);
    await call("N1", store);
    await call("ET", { options: "S" }, { cid: 1 });
    await call("N1", store, { isn: 3 });
    await call("BT", { options: "S", cid: words(1) });
    await call("ET", { options: "ME", ib: words(1, own, 2), rb: "STEP" }, { cid: 1 });
    await other("HI", { isn: 1, options: "R" }, { rsp: 145 });
    await other("L4", { isn: 2, options: "R", fb: "AA.", rbl: 4 }, { rb: machine.bytes("ABCD") });
    await other("L1", { isn: 3, fb: "." }, { rsp: 113 });
    await call("RE", { rbl: 6 }, { rb: machine.bytes("STEP  ") });
    await call("RE", { rbl: 2 }, { rsp: 2, rb: machine.bytes("ST") });
  });

  test("ARC changes the record buffer and nothing else", async () => {
    const call = user();
    await call("OP", { rb: "ARC=9." });
    await call(
      "S1",
      { sb: "AA.", vb: Buffer.from("K005"), fb: "AA,AC,2,B.", rbl: 6, ibl: 4 },
      { rb: Buffer.from("K005\x3b\x27", "latin1"), ib: words(5) },
    );
  });

  test("S5 takes the coupled file as an integer", async () => {
    const { reply } = await user()("S5", { isn: 1, add1: machine.integers(2, 0x1c1) }, { rsp: 17 });
    expect(reply.message).toContain("449");
  });

  test("a failure keeps the operands and says where it lies", async () => {
    const operands = { isn: 1, isq: 7, cid: generate, fb: "AA,ZZ.", rbl: 9 };
    const expected = { rsp: 41, isn: 1, isq: 7, cid: 0xffff_ffff, rb: Buffer.alloc(0) };
    const { block, add2 } = await user()("L1", operands, expected);
    const onHost = await user(host, hostFile)("L1", operands, expected);
    expect(onHost.add2).toEqual(machine.integers(2, 0, 4));
    if (form === "acb") expect(add2).toEqual(machine.bytes(machine.integers(2, 3), "ZZ"));
    else
      expect(block.subarray(0x68, 0x78)).toEqual(
        machine.bytes(machine.integers(8, 3), "ZZ", machine.integers(2, 4), "F\0", machine.integers(2, 1)),
      );
  });
});

describe("an ACB", () => {
  test.each([intel, mainframe])(
    "without call type 30 has database and file in one field, in $name",
    async (machine) => {
      const responseAt = async (database: number): Promise<number> => {
        const raw = machine.acb("L1", { file: 256 * database + file, db: 9, isn: 1, fb: "." });
        raw.controlBlock[0] = 0;
        return (await rawSession(open, machine)({ ...raw, byteOrder: ByteOrder.UNSPECIFIED })).rsp;
      };
      expect([await responseAt(0), await responseAt(1), await responseAt(2)]).toEqual([0, 0, 148]);
      expect(await rawSession(open, machine)(machine.acb("L1", { file, db: 9 }))).toMatchObject({ rsp: 148 });
    },
  );

  test("has buffers as long as it says, whatever was sent", async () => {
    const raw = intel.acb("L1", { file, isn: 1, fb: "AA.", rb: "........", rbl: 3 });
    expect(await rawSession(open, intel)(raw)).toMatchObject({ rsp: 53 });
  });

  test("names the cause of a backout in the open edition", async () => {
    const send = rawSession(open, intel);
    await send(intel.acb("HI", { file, isn: 3 }));
    expect(await send(intel.acb("OP"))).toMatchObject({
      rsp: 9,
      add2: intel.bytes(intel.integers(2, 8), "OP"),
    });
  });
});

describe.each([intel, mainframe])("ABDs in $name", (machine) => {
  const read = (buffers: BufferOperand[], options = ""): Raw =>
    machine.acbx("L1", { file, isn: 1, isl: 2, options }, buffers);
  const send = (raw: Raw): Promise<RawSeen> => rawSession(open, machine)(raw);
  const fault = ({ rsp, block }: RawSeen) => [
    rsp,
    machine.integerAt(block, 0x72, 2),
    machine.text(block.subarray(0x74, 0x75)),
    machine.integerAt(block, 0x76, 2),
  ];

  test("the n-th format, record and multifetch buffers belong together, and all come back in order", async () => {
    const buffers = [
      { type: "M", size: 36 },
      { type: "F", data: "AA.", inline: true },
      { type: "U", data: "MINE" },
      { type: "F", data: "AB." },
      { type: "R", size: 8 },
      { type: "R", size: 12, inline: true },
      { type: "M", size: 36 },
    ];
    const entries = (length: number): Buffer => machine.integers(4, 2, length, 0, 1, 0, length, 0, 2, 0);
    const produced = [entries(4), "", "", "", "K001K002", "ADAMS BAKER ", entries(6)];
    const expected = buffers.map((buffer, index) => {
      const data = machine.bytes(produced[index] ?? "");
      const description = machine.abd(buffer).description.subarray(0, 48);
      machine.integers(8, data.length).copy(description, 0x20);
      return buffer.inline ? [machine.bytes(description, data), Buffer.alloc(0)] : [description, data];
    });
    const { reply } = await send(read(buffers, "MI"));
    expect(
      reply.raw?.describedBuffers.map(({ description, data }) => [
        Buffer.from(description),
        Buffer.from(data),
      ]),
    ).toEqual(expected);
  });

  test("a fault names the buffer by kind and number", async () => {
    const first = [
      { type: "F", data: "AA." },
      { type: "R", size: 4 },
    ];
    const second = (data: string) => send(read([...first, { type: "F", data }, { type: "R", size: 4 }]));
    expect(fault(await second("ZZ."))).toEqual([41, 4, "F", 2]);
    const short = await second("AB.");
    expect(fault(short)).toEqual([53, 0, "R", 2]);
    expect(short.reply.controlBlock).toMatchObject({
      response: 53,
      errorBuffer: BufferType.RECORD,
      errorBufferNumber: 2,
    });
  });

  test.each([
    ["F", 1],
    ["R", 2],
    ["S", 3],
    ["V", 4],
    ["I", 5],
    ["M", 8],
  ])("a bad length of buffer %s gets 146/%i", async (type, subcode) => {
    const cut = read([]);
    cut.describedBuffers = [{ description: machine.abd({ type, data: "ABC" }).description }];
    for (const raw of [cut, read([{ type, data: "ABC", size: 2 }]), read([{ type, size: 2 ** 40 }])])
      expect(fault(await send(raw))).toEqual([146, subcode, type, 1]);
  });

  test.each([
    ["length", 0, 20],
    ["version", 3, 11],
    ["type", 4, 9],
    ["location", 6, 0],
  ])("a bad %s gets 253", async (part, offset, subcode) => {
    const raw = read([]);
    const spoiled = machine.abd({ type: "F", data: "AA." });
    spoiled.description[offset] = 0x7e;
    const seen = await send({ ...raw, describedBuffers: [machine.abd({ type: "R", size: 4 }), spoiled] });
    expect(fault(seen).slice(0, 2)).toEqual([253, subcode]);
    expect(seen.reply.message).toContain(`${part} of ABD 2`);
    expect(seen.reply.raw?.describedBuffers).toHaveLength(2);
  });

  test("too many buffers get 253, and a block of the wrong length 22", async () => {
    const many = (type: string, count: number) => send(read(Array(count).fill({ type })));
    expect(fault(await many("S", 2))).toEqual([253, 9, "S", 2]);
    expect(fault(await many("F", 65))).toEqual([253, 9, "F", 65]);
    expect(await many("U", 257)).toMatchObject({ rsp: 253 });
    for (const { controlBlock } of [read([]), machine.acb("L1")]) {
      for (const length of [0, 12, 79]) {
        const { reply, block } = await send({ controlBlock: controlBlock.subarray(0, length) });
        expect([reply.controlBlock?.response, block.length]).toEqual([22, length]);
      }
    }
  });
});

test("the stream carries raw and typed calls in one batch", async () => {
  const calls = [
    { session: 1, call: { raw: mainframe.acb("L1", { file, isn: 2, fb: "AA.", rbl: 4 }) } },
    { session: 2, call: { controlBlock: { command: "L1", file, isn: 4n } } },
  ];
  const requests = async function* () {
    yield { calls };
  };
  const batches = await Array.fromAsync(
    connectTo(DirectCallService, open.service.callAddress, open.service.token).callStream(requests()),
  );
  const [raw, typed] = batches.flatMap(({ replies }) => replies).sort((a, b) => a.session - b.session);
  expect(mainframe.text(raw?.reply?.raw?.recordBuffer ?? Buffer.alloc(0))).toBe("K002");
  expect(typed?.reply).toMatchObject({ controlBlock: { response: 40 } });
});

test.each(machines)(
  "every generated command ID can be used, blank-like or not, in $name",
  async (machine) => {
    const send = rawSession(open, machine);
    const read = { file, fb: ".", isn: 0 };
    for (let number = 1; number <= 255; number++) {
      const { cid } = await send(machine.acb("L2", { ...read, cid: generate }));
      if (![0x20, 0x40, 0x9f, 0xff].includes(number)) continue;
      expect([cid, (await send(machine.acb("L2", { ...read, cid: machine.integers(4, cid) }))).isn]).toEqual([
        number,
        2,
      ]);
    }
  },
);

describe("a client's names", () => {
  const send = (call: MessageInitShape<typeof DirectCallSchema>, session = "") =>
    connectTo(DirectCallService, open.service.callAddress, open.service.token).call({ session, call });

  test("fill system fields until others come", async () => {
    const stage = await Stage.empty(open, "1,AA,1,A\n1,JO,8,A,SY=JOBNAME\n1,US,8,A,NV,SY=SESSIONUSER");
    const raw = intel.acb("N1", { file: stage.file, fb: "AA.", rb: "A" });
    const { session } = await send({ raw, names: { job: "PAYROLL", user: "clerk" } });
    await send({ raw }, session);
    await send({ raw, names: { job: "A LONG JOB NAME", user: "é€" } }, session);
    await stage.play(
      ["PAYROLL clerk   ", "PAYROLL clerk   ", "A LONG Jé?      "].map((rb, index) => [
        "L1",
        { isn: index + 1, fb: "JO,US." },
        { rb },
      ]),
    );
  });

  test.each([{ job: "J".repeat(65) }, { user: "a\0b" }])("are refused if long or not text", async (names) => {
    const { reply } = await send({ controlBlock: { command: "RC" }, names });
    expect(reply).toMatchObject({
      controlBlock: { response: 22 },
      message: expect.stringContaining(`${Object.keys(names)} name`),
    });
  });
});
