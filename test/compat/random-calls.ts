// Valid calls of every command, spoiled at random and sent in every form.
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type BufferSchema, BufferType, type DirectCallSchema } from "@inverta/api/call/v1/direct_call";
import type { Random } from "../support/index.ts";
import { type AcbOperands, type Data, intel, type Machine, machines, type Raw } from "./raw-caller.ts";

export type CallMessage = MessageInitShape<typeof DirectCallSchema>;

const words = (machine: Machine, ...values: number[]): Buffer => machine.integers(4, ...values);
const read = { isn: 1, fb: "AA,AB,0,AC,5,U,MFC,MF1-N,GB1-2,ANS,AN,LO,DA,7,U,E(NATDATE),SP.", rbl: 200 };
const stored = { fb: "AB,AC,3,U,MF1-2,GB1,LO,5.", rb: "ADAMS 120XXYY\x0520HELLO" };
const store = { fb: "AA,AB,AC,3,U,MF1-2,GB1,DA.", rb: "K009ADAMS 120XXYY\x052019700102" };
const search = { sb: "AA,S,AA,N,AA,R,AC,3,U,GT,D,BA1,NE.", vb: "K001K005K002100\x05", ibl: 8 };
const ordered = { ...read, cid: "SEQU", options: " A", add1: "AB", sb: "AB,1,S,AB,1.", vb: "AZ" };

/** Each command's valid calls on the conformance file, of which file 1 is another copy. */
function validCalls(machine: Machine, file: number): Record<string, AcbOperands[]> {
  const holds = { options: "M", ib: words(machine, 1, file, 1) };
  const updates = [
    { isn: 1, options: "H", fb: "AB,MFN,BB2.", rb: "CLARK QQ12" },
    { isn: 2, options: "H", fb: "LO(1,3).", rb: "ABC" },
    { isn: 3, options: "H", ...stored },
  ];
  const reads = [
    read,
    { ...read, options: "MI", ibl: 52 },
    { ...read, cid: "LIST", options: " N" },
    { isn: 1, fb: "C.", rbl: 200 },
    { isn: 1, fb: "LO(1,4),LOL,LO,*.", rbl: 20 },
    { isn: 1, fb: "(AC>0) AC,8,E7,(AB='X') 2X,'-'.", rbl: 20 },
  ];
  const finds = [
    search,
    { ...search, ...read, cid: "LIST", options: "HI" },
    { sb: "(LIST),D,SP.", vb: "AD01" },
    {
      sb: `(${file},AB,1,AB)/${file}/AC,D,/1/MV.`,
      vb: Buffer.concat([Buffer.of(0, 0x12, 0x0c), machine.bytes("XX")]),
    },
  ];
  return {
    OP: [
      { add1: "USER", options: "SE", rb: `UPD=${file},TZ='Europe/Paris',WCHARSET='UTF-8'.` },
      { rb: `EXU=${file}.` },
      { rb: "ARC=2,ACODE=273." },
    ],
    CL: [{ options: " E", rb: "LAST" }],
    ET: [{ options: " E", rb: "STEP" }, holds, { options: "S" }],
    BT: [{}, holds, { options: "S", cid: words(machine, 1) }, { options: " F" }],
    RE: [{ rbl: 20 }, { options: "I", add1: "USER", rbl: 20 }, { options: "A", rbl: 20 }],
    RC: [{ cid: "SEQU" }, { options: "D", add1: "AB" }],
    C1: [{ cid: "MARK" }],
    C3: [{ options: " E", rb: "DATA" }],
    C5: [{ rb: "NOTE" }, { options: "R", rb: "NOTE" }],
    L1: reads,
    L4: reads,
    L2: [{ ...read, cid: "PHYS" }],
    L5: [{ ...read, cid: "PHYS", options: "M", ibl: 36 }],
    L3: [ordered, { ...ordered, add1: "AB++++++", options: " D" }],
    L6: [ordered],
    L9: [
      { ...ordered, cid: "VALS", fb: "AB." },
      { cid: "VALP", add1: "BA", options: "M", fb: "BA,4,U.", rbl: 20, ibl: 36 },
    ],
    LF: ["", " S", " X", " F"].map((options) => ({ options, rbl: 400 })),
    S1: finds,
    S4: finds,
    S2: [{ ...search, cid: "SORT", options: "HD", add1: "ACMFAB" }],
    S5: [{ isn: 1, add1: machine.integers(2, file), ibl: 8 }],
    S8: [{ options: " O", add1: "LISTLIST", ibl: 8 }],
    S9: [
      { add1: "AC", add4: "LIST", ibl: 8 },
      { add1: "ISN", isq: 2, ib: words(machine, 2, 1) },
    ],
    N1: [store, stored],
    N2: [{ ...store, isn: 4 }],
    A1: updates,
    A4: updates,
    E1: [{ isn: 5 }],
    E4: [{ isn: 6 }],
    HI: [{ isn: 1 }],
    RI: [{ isn: 1 }, {}],
  };
}

export const commandCodes = [...Object.keys(validCalls(intel, 1)), "MC"];

const edgeNumbers = [
  0,
  1,
  2,
  3,
  5,
  191,
  255,
  256,
  65_535,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 2,
  2 ** 32 - 1,
  2 ** 32,
  2 ** 53,
  2 ** 63,
];
const tokens = [
  ..."(),.-*'/;=NCLSDUPBFGAWX \0\xff",
  ...edgeNumbers.map(String),
  ..."AA AB AC MF GB BA AN LO DA SP ,GE ,S, ,Y, ,0 1-N ,E(TIME) ,E3".split(" "),
];

export class RandomCalls {
  readonly #random: Random;
  readonly #file: number;

  constructor(random: Random, file: number) {
    this.#random = random;
    this.#file = file;
  }

  next(command: string): CallMessage {
    const random = this.#random;
    const form = random.pick(["typed", "acb", "acbx"] as const);
    const machine = form === "typed" ? intel : random.pick(machines);
    const operands = this.#operands(machine, command, form === "acb" ? 2 ** 32 : Infinity);
    if (form === "typed") return this.#typed(command, operands);
    const raw = form === "acb" ? machine.acb(command, operands) : machine.acbxLike(command, operands);
    return { raw: random.chance(0.3) ? this.#spoiledRaw(raw) : raw };
  }

  #operands(machine: Machine, command: string, numberLimit: number): AcbOperands {
    const random = this.#random;
    const valid =
      command === "MC"
        ? this.#multiCall(machine)
        : random.pick(validCalls(machine, this.#file)[command] ?? []);
    const operands: AcbOperands = { file: this.#file, ...valid };
    const number = (limit: number): number => random.pick(edgeNumbers.filter((value) => value < limit));
    const option = (): string => random.pick("    ABCDEFHIJKLMNOPQRSUVX\0");
    const spoilers = [
      () => (operands[random.pick(["isn", "isl", "isq"] as const)] = number(numberLimit)),
      () => (operands[random.pick(["file", "rbl", "ibl"] as const)] = number(2 ** 16)),
      () => (operands.options = option() + option() + (numberLimit === Infinity ? option() : "")),
      ...(["cid", "add1", "add4", "fb", "fb", "rb", "sb", "vb", "ib"] as const).map(
        (name) => () => (operands[name] = this.#spoiled(machine, operands[name])),
      ),
    ];
    for (let count = random.below(4); count > 0; count--) random.pick(spoilers)();
    return operands;
  }

  #multiCall(machine: Machine): AcbOperands {
    const calls = Array.from({ length: 1 + this.#random.below(3) }, () => {
      const command = this.#random.pick(commandCodes.slice(0, -1));
      return machine.acb(command, { ...this.#operands(machine, command, 2 ** 32), rbl: 400, ibl: 52 });
    });
    const {
      formatBuffer = "",
      recordBuffer = "",
      searchBuffer = "",
      valueBuffer = "",
      isnBuffer = "",
    } = machine.multiCall(calls);
    return {
      isq: calls.length,
      fb: formatBuffer,
      rb: recordBuffer,
      sb: searchBuffer,
      vb: valueBuffer,
      ib: isnBuffer,
    };
  }

  #typed(command: string, operands: AcbOperands): CallMessage {
    const { file = 0, isn = 0, isl = 0, isq = 0, options = "", rbl = 0, ibl = 0 } = operands;
    const bytes = (data: Data = ""): Buffer => intel.bytes(data);
    const buffers: MessageInitShape<typeof BufferSchema>[] = [
      { type: BufferType.FORMAT, data: bytes(operands.fb) },
      { type: BufferType.RECORD, data: bytes(operands.rb), size: rbl },
      { type: BufferType.SEARCH, data: bytes(operands.sb) },
      { type: BufferType.VALUE, data: bytes(operands.vb) },
      { type: BufferType.ISN, data: bytes(operands.ib), size: ibl },
      { type: BufferType.MULTIFETCH, size: ibl },
    ];
    const random = this.#random;
    while (random.chance(0.15))
      buffers.push(
        random.chance(0.8)
          ? random.pick(buffers)
          : { type: random.below(9) as BufferType, size: random.below(2 ** 32) },
      );
    const controlBlock = {
      command,
      file,
      options,
      isn: BigInt(isn),
      isnLowerLimit: BigInt(isl),
      isnQuantity: BigInt(isq),
      commandId: bytes(operands.cid),
      additions1: bytes(operands.add1),
      additions4: bytes(operands.add4),
      additions5: random.chance(0.1) ? this.#bytes(9) : bytes(),
    };
    return { controlBlock, buffers };
  }

  #spoiledRaw(raw: Raw): Raw {
    const random = this.#random;
    const spoil = (bytes: Uint8Array = Buffer.alloc(0)): Buffer => {
      if (random.chance(0.05)) return this.#bytes(250);
      const spoiled = Buffer.from(bytes);
      const start = random.chance(0.1) ? random.below(8) : bytes.length;
      for (let at = start; at < bytes.length; at++) spoiled[at] = random.below(256);
      for (let count = random.below(4); count >= 0; count--)
        spoiled[random.below(bytes.length)] = random.below(256);
      return spoiled;
    };
    const described = raw.describedBuffers;
    if (!described || random.chance(0.5)) return { ...raw, controlBlock: spoil(raw.controlBlock) };
    const chosen = random.pick(described);
    if (random.chance(0.3)) described.push(chosen);
    else chosen.description = spoil(chosen.description);
    return raw;
  }

  #spoiled(machine: Machine, data: Data = ""): Buffer {
    const random = this.#random;
    if (random.chance(0.15)) return this.#bytes(40);
    const bytes = machine.bytes(data);
    const at = random.below(bytes.length + 1);
    const inserted = random.chance(0.7) ? machine.bytes(random.pick(tokens)) : this.#bytes(3);
    const removed = random.pick([0, 1, 2, inserted.length, inserted.length, bytes.length]);
    return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }

  #bytes(lengthLimit: number): Buffer {
    return Buffer.from(
      Array.from({ length: this.#random.below(lengthLimit) }, () => this.#random.below(256)),
    );
  }
}
