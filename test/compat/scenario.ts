import type { Call, Reply, Session } from "@inverta/client";
import { expect, test } from "vitest";
import { type TestNucleus, waitFor } from "../support/index.ts";
import type { TestParameters } from "../support/nucleus.ts";

export const fdt = `
  1,AA,4,A,DE,UQ
  1,AB,6,A,DE,NU
  1,AC,3,P,DE
  1,MF,2,A,MU,DE,NU
  1,MV,2,A,MU
  1,GB,PE
  2,BA,1,B,DE,NU
  2,BB,2,U,NU
  1,AN,2,U,NC
  1,LO,0,A,LB,NU,NB
  1,DA,8,U,NU,DT=E(DATE)
  SP=AB(1,2),AA(3,4)`;

const records: [isn: number, format: string, values: string][] = [
  [
    1,
    "AA,AB,AC,3,U,MF1-3,MV1-3,GB1-2,AN,LO,DA.",
    "K001ADAMS 120XXYYZZXXYYZZ\x0520\x062507\x09\0\0\0HELLO19700102",
  ],
  [2, "AA,AB,AC,3,U,MF1,GB1.", "K002BAKER 00uYY\x0630"],
  [3, "AA,AN.", "K00300"],
  [5, "AA,AB,AC,5,U,MF1.", "K005ADAMS 10043ZZ"],
];

const shortNames = {
  cid: "commandId",
  isl: "isnLowerLimit",
  isq: "isnQuantity",
  op1: "option1",
  op2: "option2",
  op3: "option3",
  add1: "additions1",
  add3: "additions3",
  add4: "additions4",
  add5: "additions5",
  fb: "formatBuffer",
  rb: "recordBuffer",
  sb: "searchBuffer",
  vb: "valueBuffer",
  ib: "isnBuffer",
  rbl: "recordBufferSize",
  ibl: "isnBufferSize",
  mbl: "multifetchBufferSize",
  isn: "isn",
  file: "file",
  db: "database",
} as const;

export type Operands = { [Short in keyof typeof shortNames]?: Call[(typeof shortNames)[Short]] };

export interface Seen {
  rsp: number;
  sub: number;
  field: string;
  message: string;
  isn: number;
  isl: number;
  isq: number;
  cid: number;
  add1: string;
  rb: string;
  isns: number[];
  /** Length, response, ISN and ISN quantity of each multifetch entry. */
  mb: number[][];
}

/**
 * A command, for user U unless it starts with another's letter ("V L1"), its operands, and what the reply must
 * show; the response must be 0 unless stated. "waits" expects the call to wait for a hold, and a later row
 * "U ..." then checks its reply.
 */
export type Row = [command: string, operands?: Operands, expected?: Partial<Seen> | "waits"];

type Caller = Pick<Session, "call" | "abandon">;

/** Users who share a freshly loaded file. */
export class Stage {
  readonly nucleus: TestNucleus;
  readonly file: number;
  /** How users who have not called yet will connect. */
  connect: () => Caller = () => this.nucleus.client.session();
  readonly #users = new Map<
    string,
    { session: Caller; additions1: Map<unknown, Buffer>; waiting?: Promise<Seen> }
  >();

  constructor(nucleus: TestNucleus, file: number) {
    this.nucleus = nucleus;
    this.file = file;
  }

  static async empty(nucleus: TestNucleus, definition: string, parameters?: TestParameters): Promise<Stage> {
    return new Stage(nucleus, await nucleus.defineFile(definition, parameters));
  }

  /** `flushed` chooses whether the records are read from the tables or from the changes in memory. */
  static async loaded(nucleus: TestNucleus, flushed = true, parameters?: TestParameters): Promise<Stage> {
    const stage = await Stage.empty(nucleus, fdt, parameters);
    await stage.play([...records.map(([isn, fb, rb]): Row => ["Z N2", { isn, fb, rb }]), ["Z ET"]]);
    if (flushed) await nucleus.management.flushBuffers({});
    return stage;
  }

  async call(command: string, operands: Operands = {}): Promise<Seen> {
    const user = this.#user(command);
    const call: Call = {
      command: command.slice(-2),
      file: this.file,
      additions1: user.additions1.get(operands.cid),
    };
    for (const [short, value] of Object.entries(operands))
      Object.assign(call, { [shortNames[short as keyof Operands]]: value });
    const reply = await user.session.call(call);
    if (operands.cid) user.additions1.set(operands.cid, reply.additions1);
    return seenIn(reply);
  }

  async play(rows: Row[]): Promise<void> {
    for (const [index, [command, operands, expected]] of rows.entries()) {
      const user = this.#user(command);
      if (expected === "waits") {
        const waiting = async (): Promise<number> =>
          (await this.nucleus.management.getStatus({})).waitingCalls;
        const before = await waiting();
        user.waiting = this.call(command, operands);
        await waitFor(async () => (await waiting()) > before);
        continue;
      }
      const seen = await (command.endsWith("...") ? user.waiting : this.call(command, operands));
      expect(seen, `row ${index + 1}, ${command}: ${seen?.message}`).toMatchObject({ rsp: 0, ...expected });
    }
  }

  /** As if its program had crashed. */
  abandon(user: string): void {
    this.#users.get(user)?.session.abandon();
    this.#users.delete(user);
  }

  end(): void {
    for (const user of this.#users.keys()) this.abandon(user);
  }

  #user(command: string): { session: Caller; additions1: Map<unknown, Buffer>; waiting?: Promise<Seen> } {
    const name = command.charAt(1) === " " ? command.charAt(0) : "U";
    const user = this.#users.get(name) ?? { session: this.connect(), additions1: new Map() };
    this.#users.set(name, user);
    return user;
  }
}

/** One test for each scenario, each on its own copy of the file. */
export function scenarios(stageOf: () => Promise<Stage>, table: Record<string, Row[]>): void {
  test.each(Object.entries(table))("%s", async (_, rows) => {
    const stage = await stageOf();
    try {
      await stage.play(rows);
    } finally {
      stage.end();
    }
  });
}

/** The same call once for each ISN, then once more for response 3. */
export function sequence(command: string, operands: Operands, isns: number[]): Row[] {
  const { add1, ...continued } = operands;
  return [...isns.map((isn) => ({ isn })), { rsp: 3 }].map((expected, index) => [
    command,
    index === 0 ? operands : continued,
    expected,
  ]);
}

/** Four little-endian bytes for each number, as in an ISN buffer or a generated command ID. */
export function words(...numbers: number[]): Buffer {
  return Buffer.from(Uint32Array.from(numbers).buffer);
}

function seenIn(reply: Reply): Seen {
  return {
    rsp: reply.response,
    sub: reply.subcode,
    field: reply.errorField,
    message: reply.message,
    isn: reply.isn,
    isl: reply.isnLowerLimit,
    isq: reply.isnQuantity,
    cid: reply.commandId.length === 4 ? reply.commandId.readUInt32LE() : 0,
    add1: reply.additions1.toString("latin1"),
    rb: reply.recordBuffer.toString("latin1"),
    isns: reply.isns,
    mb: reply.multifetch.map(({ length, response, isn, isnQuantity }) => [
      length,
      response,
      isn,
      isnQuantity,
    ]),
  };
}
