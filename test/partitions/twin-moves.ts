// Random calls for twins. They name fields that both EMPLOYEES and the generated staff have.
import type { Call } from "@inverta/client";
import { Random } from "../support/index.ts";
import type { Twins } from "./twins.ts";

export class TwinMoves {
  readonly #twins: Twins;
  readonly #random: Random;
  /** Those of each descriptor, before any change. */
  readonly #values = new Map<string, Buffer[]>();

  constructor(twins: Twins, seed: number) {
    this.#twins = twins;
    this.#random = new Random(seed);
  }

  async run(count: number): Promise<void> {
    await this.#readValues();
    const moves = [
      this.#readLogical,
      this.#readLogical,
      this.#readValuesInOrder,
      this.#findSorted,
      this.#find,
      this.#change,
    ];
    if (this.#twins.isContiguous) moves.push(this.#useLists, this.#readInIsnOrder);
    for (let move = 0; move < count; move++) {
      await this.#random.pick(moves).call(this);
      await this.#twins.call({ command: "RC" });
      if (this.#random.chance(0.2)) await this.#twins.call({ command: this.#random.pick(["ET", "BT"]) });
    }
    await this.#twins.call({ command: "BT" });
  }

  async #readLogical(): Promise<void> {
    const random = this.#random;
    const name = this.#descriptor();
    const start = {
      ...(random.chance(0.7) && this.#range(name)),
      isn: random.chance(0.15) ? this.#isn() : 0,
    };
    let call: Call = {
      command: "L3",
      commandId: "SEQ",
      additions1: name,
      option2: random.pick(["", "A", "D", "V"]),
      ...start,
    };
    for (let step = 0; step < 6; step++) {
      const reply = await this.#twins.call({
        ...call,
        command: random.chance(0.15) ? "L6" : "L3",
        formatBuffer: this.#format(),
        ...this.#batch(),
      });
      if (reply.response !== 0 && reply.response !== 53) return;
      const additions1 = reply.response === 0 ? reply.additions1 : call.additions1;
      call = { ...call, additions1, option2: random.chance(0.15) ? random.pick(["A", "D"]) : call.option2 };
      if (random.chance(0.2)) await this.#change(reply.isn);
    }
  }

  async #readValuesInOrder(): Promise<void> {
    const random = this.#random;
    const name = this.#descriptor();
    const call = {
      command: "L9",
      commandId: "HIST",
      formatBuffer: `${name}.`,
      ...(random.chance(0.6) ? this.#range(name) : random.chance(0.7) && { additions1: name }),
    };
    let option2 = random.pick(["", "A", "D"]);
    for (let step = 0; step < 6; step++) {
      if ((await this.#twins.call({ ...call, option2, ...this.#batch() })).response === 3) return;
      if (random.chance(0.15)) option2 = random.pick(["A", "D"]);
      if (random.chance(0.1)) await this.#change();
    }
  }

  async #find(): Promise<void> {
    const whole = { command: "S1", ...this.#search(), isnBufferSize: 8000 };
    if (!this.#twins.isContiguous) return void (await this.#twins.call(whole, "as sets"));
    const random = this.#random;
    const formatBuffer = random.chance(0.6) ? this.#format() : undefined;
    await this.#twins.call({
      ...whole,
      command: random.pick(["S1", "S1", "S4"]),
      formatBuffer,
      isnBufferSize: random.pick([0, 12, 8000]),
      isnLowerLimit: random.chance(0.3) ? this.#isn() : 0,
    });
  }

  async #findSorted(): Promise<void> {
    const random = this.#random;
    const additions1 = Array.from({ length: 1 + random.below(3) }, () => this.#descriptor()).join("");
    const call = {
      command: "S2",
      commandId: "SORT",
      additions1,
      option1: random.pick(["", "H"]),
      option2: random.pick(["", "D"]),
      ...this.#search(),
    };
    const { response, isns } = await this.#twins.call({
      ...call,
      formatBuffer: this.#format(),
      isnBufferSize: random.pick([0, 20, 8000]),
    });
    if (response !== 0) return;
    if (isns.length > 0)
      await this.#twins.call({
        ...call,
        isnLowerLimit: call.option1 ? random.pick(isns) : 0,
        isnBufferSize: 20,
      });
    await this.#getNext("SORT");
  }

  async #useLists(): Promise<void> {
    const random = this.#random;
    for (const commandId of ["ONE ", "TWO "])
      await this.#twins.call({
        command: "S1",
        commandId,
        option1: random.pick(["", "H", "H"]),
        isnBufferSize: random.pick([0, 8]),
        ...this.#search(),
      });
    const result = {
      commandId: "BOTH",
      option1: random.pick(["", "H"]),
      isnBufferSize: random.pick([0, 16, 8000]),
    };
    const { isns } = await this.#twins.call({
      ...result,
      command: "S8",
      additions1: "ONE TWO ",
      option2: random.pick(["D", "O", "N"]),
    });
    const input = random.chance(0.5)
      ? { additions4: "BOTH" }
      : { isnQuantity: isns.length, isnBuffer: Buffer.from(Uint32Array.from(isns).buffer) };
    await this.#twins.call({
      ...result,
      ...input,
      command: "S9",
      commandId: random.pick(["BOTH", "NINE"]),
      additions1: random.pick(["ISN", this.#descriptor()]),
      option2: random.pick(["", "D"]),
    });
    await this.#getNext(random.pick(["BOTH", "NINE", "ONE "]));
  }

  async #getNext(commandId: string): Promise<void> {
    for (let step = 0; step < 4; step++) {
      if (this.#random.chance(0.2)) await this.#change();
      const command = this.#random.chance(0.15) ? "L4" : "L1";
      await this.#twins.call({
        command,
        commandId,
        option2: "N",
        formatBuffer: this.#format(),
        ...this.#batch(),
      });
    }
  }

  async #readInIsnOrder(): Promise<void> {
    const random = this.#random;
    const formatBuffer = this.#format();
    await this.#twins.call({
      command: random.pick(["L1", "L4"]),
      option2: random.pick(["I", "J", "K"]),
      isn: this.#isn(),
      isnQuantity: random.chance(0.5) ? this.#isn() : 0,
      formatBuffer,
      ...this.#batch(),
    });
    const isn = random.chance(0.7) ? this.#isn() : 0;
    for (let step = 0; step < 4; step++)
      await this.#twins.call({
        command: random.pick(["L2", "L2", "L5"]),
        commandId: "PHYS",
        isn,
        formatBuffer: step === 0 || random.chance(0.5) ? formatBuffer : undefined,
        ...this.#batch(),
      });
  }

  /** Near the ISN, if one is given, where a sequence would meet it. */
  async #change(near = 0): Promise<void> {
    const random = this.#random;
    const isn = this.#twins.ids.has(near + 1) && random.chance(0.5) ? near + 1 : this.#isn();
    const name = random.pick(["AE", "AJ", "AO"].filter((each) => each !== this.#twins.field));
    if (random.chance(0.2)) await this.#twins.call({ command: "E1", isn });
    else
      await this.#twins.call({
        command: "A1",
        option1: "H",
        isn,
        formatBuffer: `${name}.`,
        recordBuffer: this.#value(name),
      });
    await this.#twins.call({ command: "L1", isn, formatBuffer: this.#format() });
  }

  #descriptor(): string {
    return this.#random.chance(0.25) ? this.#twins.field : this.#random.pick([...this.#values.keys()]);
  }

  #value(name: string): Buffer {
    return this.#random.pick(this.#values.get(name) ?? []);
  }

  #isn(): number {
    return this.#random.pick([...this.#twins.ids.keys()]);
  }

  #format(): string {
    return this.#random.pick(["AA.", "AA,AE,AO.", "AE,0,AJ,0,AA.", "AIC,AA,AI1-N."]);
  }

  #range(name: string): Pick<Call, "searchBuffer" | "valueBuffer"> {
    const random = this.#random;
    const [low, high] = [this.#value(name), this.#value(name)].sort(Buffer.compare) as [Buffer, Buffer];
    if (random.chance(0.4))
      return { searchBuffer: `${name},S,${name}.`, valueBuffer: Buffer.concat([low, high]) };
    return {
      searchBuffer: `${name}${random.pick(["", "", ",EQ", ",GE", ",GT", ",LE", ",LT"])}.`,
      valueBuffer: random.pick([low, high]),
    };
  }

  #search(): Pick<Call, "searchBuffer" | "valueBuffer"> {
    const terms = Array.from({ length: 1 + this.#random.below(2) }, () => this.#range(this.#descriptor()));
    return {
      searchBuffer: `${terms.map(({ searchBuffer = "" }) => searchBuffer.slice(0, -1)).join(this.#random.pick([",D,", ",R,"]))}.`,
      valueBuffer: Buffer.concat(terms.map(({ valueBuffer }) => valueBuffer as Buffer)),
    };
  }

  #batch(): Partial<Call> {
    const random = this.#random;
    if (random.chance(0.4)) return {};
    return {
      option1: "M",
      multifetchBufferSize: 4 + 16 * random.pick([1, 3, 20, 400]),
      isnLowerLimit: random.pick([0, 0, 7]),
      recordBufferSize: random.pick([300, 65_536]),
    };
  }

  async #readValues(): Promise<void> {
    for (const { name, kind } of this.#twins.layout.descriptors) {
      if (kind === "phonetic" || kind === "collation") continue;
      const call = {
        command: "L9",
        commandId: "ALL",
        additions1: name,
        formatBuffer: `${name}.`,
        option1: "M",
        multifetchBufferSize: 64_004,
        recordBufferSize: 200_000,
      };
      const { recordBuffer, multifetch } = await this.#twins.call(call);
      const length = multifetch[0]?.length ?? 0;
      this.#values.set(
        name,
        multifetch
          .slice(0, -1)
          .map((_, index) => recordBuffer.subarray(index * length, (index + 1) * length)),
      );
    }
  }
}
