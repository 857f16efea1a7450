// The same records in a single file and in a partitioned one, and random calls that both must answer alike.
import assert from "node:assert/strict";
import type { Call, Reply, Session } from "@inverta/client";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, highKeyOf, recordFromJson } from "@inverta/record";
import { Random } from "../support/index.ts";
import type { RealFile, Rig } from "./rig.ts";

const unit = 2 ** 24;

export interface Split {
  fdt: string;
  records: { ISN: number }[];
  field: string;
  /** Of all partitions but the last. */
  highs: string[];
}

export class Twins {
  /** How often each command got each response, as "L3 0". */
  readonly seen = new Map<string, number>();
  readonly #sessions: [Session, Session];
  readonly #files: [RealFile, RealFile];
  readonly #layout: FileLayout;
  readonly #field: string;
  /** The partition of each ISN. */
  readonly #ids: Map<number, number>;
  /** The partitions follow each other in ISN order, so that even lists in that order are alike. */
  readonly #isContiguous: boolean;
  readonly #values = new Map<string, Buffer[]>();
  readonly #calls: string[] = [];
  #random = new Random(1);

  static async load(rig: Rig, { fdt, records, field, highs }: Split): Promise<Twins> {
    const layout = new FileLayout({ fdt: parseFdt(fdt), version: 1, edition: "open", codePage: 819 });
    const single = await rig.defineFile(1, fdt);
    const partitioned = await rig.definePartitioned(fdt, [...highs, undefined], { field });
    const limits = highs.map((high) => highKeyOf(layout, field, high));
    const ids = new Map<number, number>();
    for (const record of records) {
      const key = layout.sortKey(field)?.keyOf(recordFromJson(layout, record)) ?? "";
      ids.set(record.ISN, 1 + limits.filter((limit) => key > limit).length);
    }
    await Promise.all(
      [single, ...partitioned.parts].map(async ({ database, file }, id) => {
        await using session = rig.first.client.session({ database });
        await session.transaction(async () => {
          for (const { ISN: isn, ...record } of records)
            if (id === 0 || id === ids.get(isn)) await session.file(file).store(record, { isn });
        });
      }),
    );
    assert.equal(new Set(ids.values()).size, highs.length + 1, "every partition has records");
    const twins = new Twins(rig, [single, partitioned], layout, field, ids);
    await twins.#readValues();
    return twins;
  }

  private constructor(
    rig: Rig,
    files: [RealFile, RealFile],
    layout: FileLayout,
    field: string,
    ids: Map<number, number>,
  ) {
    this.#sessions = [rig.first.client.session(), rig.first.client.session()];
    this.#files = files;
    this.#layout = layout;
    this.#field = field;
    this.#ids = ids;
    this.#isContiguous = [...ids.values()].every((id, index, all) => id >= (all[index - 1] ?? 0));
  }

  async run(seed: number, count: number): Promise<void> {
    this.#random = new Random(seed);
    const moves = [
      this.#readLogical,
      this.#readLogical,
      this.#readValuesInOrder,
      this.#findSorted,
      this.#find,
      this.#change,
    ];
    if (this.#isContiguous) moves.push(this.#useLists, this.#readInIsnOrder);
    for (let move = 0; move < count; move++) {
      await this.#random.pick(moves).call(this);
      await this.#both({ command: "RC" });
      if (this.#random.chance(0.2)) await this.#both({ command: this.#random.pick(["ET", "BT"]) });
    }
    await this.#both({ command: "BT" });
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
      const reply = await this.#both({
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
      if ((await this.#both({ ...call, option2, ...this.#batch() })).response === 3) return;
      if (random.chance(0.15)) option2 = random.pick(["A", "D"]);
      if (random.chance(0.1)) await this.#change();
    }
  }

  async #find(): Promise<void> {
    const whole = { command: "S1", ...this.#search(), isnBufferSize: 8000 };
    if (!this.#isContiguous) return void (await this.#both(whole, "as sets"));
    const random = this.#random;
    const formatBuffer = random.chance(0.6) ? this.#format() : undefined;
    await this.#both({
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
    const { response, isns } = await this.#both({
      ...call,
      formatBuffer: this.#format(),
      isnBufferSize: random.pick([0, 20, 8000]),
    });
    if (response !== 0) return;
    if (isns.length > 0)
      await this.#both({ ...call, isnLowerLimit: call.option1 ? random.pick(isns) : 0, isnBufferSize: 20 });
    await this.#getNext("SORT");
  }

  async #useLists(): Promise<void> {
    const random = this.#random;
    for (const commandId of ["ONE ", "TWO "])
      await this.#both({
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
    const { isns } = await this.#both({
      ...result,
      command: "S8",
      additions1: "ONE TWO ",
      option2: random.pick(["D", "O", "N"]),
    });
    const input = random.chance(0.5)
      ? { additions4: "BOTH" }
      : { isnQuantity: isns.length, isnBuffer: Buffer.from(Uint32Array.from(isns).buffer) };
    await this.#both({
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
      await this.#both({ command, commandId, option2: "N", formatBuffer: this.#format(), ...this.#batch() });
    }
  }

  async #readInIsnOrder(): Promise<void> {
    const random = this.#random;
    const formatBuffer = this.#format();
    await this.#both({
      command: random.pick(["L1", "L4"]),
      option2: random.pick(["I", "J", "K"]),
      isn: this.#isn(),
      isnQuantity: random.chance(0.5) ? this.#isn() : 0,
      formatBuffer,
      ...this.#batch(),
    });
    const isn = random.chance(0.7) ? this.#isn() : 0;
    for (let step = 0; step < 4; step++)
      await this.#both({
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
    const isn = this.#ids.has(near + 1) && random.chance(0.5) ? near + 1 : this.#isn();
    const name = random.pick(["AE", "AJ", "AO"].filter((each) => each !== this.#field));
    if (random.chance(0.2)) await this.#both({ command: "E1", isn });
    else
      await this.#both({
        command: "A1",
        option1: "H",
        isn,
        formatBuffer: `${name}.`,
        recordBuffer: this.#value(name),
      });
    await this.#both({ command: "L1", isn, formatBuffer: this.#format() });
  }

  #descriptor(): string {
    return this.#random.chance(0.25) ? this.#field : this.#random.pick([...this.#values.keys()]);
  }

  #value(name: string): Buffer {
    return this.#random.pick(this.#values.get(name) ?? []);
  }

  #isn(): number {
    return this.#random.pick([...this.#ids.keys()]);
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
    for (const { name, kind } of this.#layout.descriptors) {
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
      const { recordBuffer, multifetch } = await this.#both(call);
      const length = multifetch[0]?.length ?? 0;
      this.#values.set(
        name,
        multifetch
          .slice(0, -1)
          .map((_, index) => recordBuffer.subarray(index * length, (index + 1) * length)),
      );
    }
  }

  /** Gives the single file's reply. */
  async #both(call: Call, order: "exactly" | "as sets" = "exactly"): Promise<Reply> {
    const widen = (isn = 0): number => isn + unit * (this.#ids.get(isn) ?? 0);
    const isSearch = call.command.startsWith("S");
    const partitioned = { ...call, isn: widen(call.isn) };
    if (isSearch) partitioned.isnLowerLimit = widen(call.isnLowerLimit);
    if (call.option2 === "J" || call.option2 === "K") partitioned.isnQuantity = widen(call.isnQuantity);
    if (call.isnBuffer)
      partitioned.isnBuffer = Buffer.from(
        new Uint32Array(Uint8Array.from(call.isnBuffer as Buffer).buffer).map(widen).buffer,
      );
    const [expected, found] = (await Promise.all(
      [call, partitioned].map((each, index) =>
        this.#sessions[index]?.call({ ...each, ...this.#files[index] }),
      ),
    )) as [Reply, Reply];

    const shown = (reply: Reply, narrow: (isn: number) => number): object => {
      const { response, subcode, errorField, additions1, recordBuffer, multifetch } = reply;
      if (response !== 0 || ["ET", "BT", "RC"].includes(call.command))
        return { response, subcode, errorField };
      const isValues = call.command === "L9";
      const isns = reply.isns.map(narrow);
      const isnQuantity = isSearch || isValues ? reply.isnQuantity : 0;
      if (order === "as sets") return { isnQuantity, isns: isns.sort((a, b) => a - b) };
      return {
        ...{ isnQuantity, isns, additions1: String(additions1), record: recordBuffer.toString("latin1") },
        isn: isValues ? reply.isn : narrow(reply.isn),
        lowestIsn: isValues && !call.option1 && this.#isContiguous ? narrow(reply.isnLowerLimit) : 0,
        multifetch: multifetch.map((entry) => ({ ...entry, isn: isValues ? entry.isn : narrow(entry.isn) })),
      };
    };
    const narrow = (isn: number): number => (isn === widen(isn % unit) ? isn % unit : -isn);
    this.#calls.push(
      JSON.stringify(call, (_, value) =>
        value?.type === "Buffer" ? Buffer.from(value).toString("latin1") : value,
      ),
    );
    try {
      assert.deepEqual(
        shown(found, narrow),
        shown(expected, (isn) => isn),
      );
    } catch (error) {
      throw new Error(
        `${(error as Error).message.slice(0, 1500)}\n${found.message}\nafter\n${this.#calls.slice(-8).join("\n")}`,
      );
    }
    const key = `${call.command} ${expected.response}`;
    this.seen.set(key, (this.seen.get(key) ?? 0) + 1);
    return expected;
  }
}
