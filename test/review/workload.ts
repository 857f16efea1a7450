import type { Call, Client, Names, Reply, Session } from "@inverta/client";
import type { Random, TestNucleus } from "../support/index.ts";

/** AA is unique, AB is a descriptor, AC is neither. */
const fdt = "1,AA,6,U,DE,UQ\n1,AB,1,A,DE\n1,AC,4,U";
export const fileNames = { 11: "ORDERS", 12: "STOCK" };
const files = Object.keys(fileNames).map(Number);
const loadedRecords = 40;
const groupOf = (isn: number): string => "ABC".charAt(isn % 3);

/** A call as the program that made it knows it, with nothing from Review. */
export interface MadeCall {
  call: Call;
  reply: Reply;
  names: Names;
  /** The session's ET unit, and whether this is its first call. */
  unit: number;
  startsUnit: boolean;
  descriptorsChanged: number;
  roundTripMicros: number;
}

const users: Names[] = [
  { job: "ONLINE", user: "CLERK1", application: "MYLOGON", account: "SALES", priority: 5 },
  { job: "ONLINE", user: "CLERK2", application: "ORDERS", account: "SALES", priority: 5 },
  { job: "NIGHTLY", user: "BATCH", application: "SYSMAIN", account: "IT", priority: 1 },
  { job: "NIGHTLY", user: "CLERK1", application: "ORDERS", account: "IT", priority: 1 },
];

class User {
  readonly #session: Session;
  readonly #made: MadeCall[];
  #names: Names;
  #unit = 1;
  #startsUnit = true;

  constructor(client: Client, number: number, made: MadeCall[]) {
    this.#names = users[number] as Names;
    this.#session = client.session({ names: this.#names });
    this.#made = made;
  }

  runs(program: string, statement: number): void {
    this.#names = { ...this.#names, program, statement };
    this.#session.setNames({ program, statement });
  }

  async call(call: Call, descriptorsChanged = 0): Promise<Reply> {
    const startedMs = performance.now();
    const reply = await this.#session.call(call);
    this.#made.push({
      call,
      reply,
      names: this.#names,
      unit: this.#unit,
      startsUnit: this.#startsUnit,
      descriptorsChanged: reply.response === 0 ? descriptorsChanged : 0,
      roundTripMicros: (performance.now() - startedMs) * 1000,
    });
    this.#startsUnit = call.command === "ET" || call.command === "BT";
    if (this.#startsUnit) this.#unit++;
    return reply;
  }
}

/** Runs one call at a time, so that the calls made are in the order in which the nucleus numbers them. */
export async function runWorkload(
  { client, management }: TestNucleus,
  random: Random,
  rounds: number,
): Promise<MadeCall[]> {
  const made: MadeCall[] = [];
  const all = users.map((_, number) => new User(client, number, made));
  const loader = all[2] as User;
  for (const [number, name] of Object.entries(fileNames)) {
    const file = Number(number);
    await management.defineFile({ file, name, fdt });
    for (let isn = 1; isn <= loadedRecords; isn++) {
      const recordBuffer = `${String(isn).padStart(6, "0")}${groupOf(isn)}0000`;
      await loader.call({ command: "N1", file, formatBuffer: "AA,AB,AC.", recordBuffer }, 2);
    }
    await loader.call({ command: "ET" });
  }
  await management.flushBuffers({});

  let key = 1000;
  for (let round = 0; round < rounds; round++) {
    const number = random.below(all.length);
    const [user, other] = [all[number] as User, all[(number + 1) % all.length] as User];
    const file = random.pick(files);
    const isn = 1 + random.below(loadedRecords);
    const end = (): Promise<Reply> => user.call({ command: random.below(4) === 0 ? "BT" : "ET" });
    user.runs(random.pick(["MYPROG", "LIST", "POST"]), 10 * (1 + random.below(3)));
    const moves = [
      () => user.call({ command: "L1", file, isn, formatBuffer: random.pick(["AA.", "AA,AC.", "AB,AC."]) }),
      () => user.call({ command: "L1", file, isn: 900_000, formatBuffer: "AA." }),
      () => user.call({ command: "L1", file, isn, formatBuffer: "ZZ." }),
      () => user.call({ command: "L1", file: 99, isn, formatBuffer: "AA." }),
      () => user.call({ command: "S1", file, searchBuffer: "AB.", valueBuffer: groupOf(isn) }),
      () => user.call({ command: "S1", file, searchBuffer: "AB,D,AC.", valueBuffer: `${groupOf(isn)}0000` }),
      async () => {
        const read = { command: "L2", file, commandId: "SCAN", formatBuffer: "AC." };
        for (let count = 0; count < 3; count++) await user.call(read);
        await user.call({ command: "RC", commandId: "SCAN" });
      },
      async () => {
        const recordBuffer = `${String(++key).padStart(6, "0")}D0000`;
        const stored = await user.call({ command: "N1", file, formatBuffer: "AA,AB,AC.", recordBuffer }, 2);
        await user.call({ command: "A1", file, isn: stored.isn, formatBuffer: "AB.", recordBuffer: "E" }, 1);
        await end();
      },
      async () => {
        await user.call({ command: "L4", file, isn, formatBuffer: "AC." });
        await other.call({ command: "L4", file, isn, option1: "R", formatBuffer: "AC." });
        await user.call({ command: "A1", file, isn, formatBuffer: "AC.", recordBuffer: "0001" });
        await end();
      },
    ];
    await random.pick(moves)();
  }
  return made;
}
