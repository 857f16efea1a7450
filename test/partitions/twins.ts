// The same records in a single file and in a partitioned one, which must answer each call alike.
import assert from "node:assert/strict";
import type { Call, Reply, Session } from "@inverta/client";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, highKeyOf, recordFromJson } from "@inverta/record";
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
  readonly layout: FileLayout;
  readonly field: string;
  /** The partition of each ISN. */
  readonly ids: Map<number, number>;
  /** The partitions follow each other in ISN order, so that even lists in that order are alike. */
  readonly isContiguous: boolean;
  readonly #calls: string[] = [];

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
    return new Twins(rig, [single, partitioned], layout, field, ids);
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
    this.layout = layout;
    this.field = field;
    this.ids = ids;
    this.isContiguous = [...ids.values()].every((id, index, all) => id >= (all[index - 1] ?? 0));
  }

  /** Gives the single file's reply. */
  async call(call: Call, order: "exactly" | "as sets" = "exactly"): Promise<Reply> {
    const widen = (isn = 0): number => isn + unit * (this.ids.get(isn) ?? 0);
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
        lowestIsn: isValues && !call.option1 && this.isContiguous ? narrow(reply.isnLowerLimit) : 0,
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
