import { setTimeout } from "node:timers/promises";
import { connect } from "@inverta/client";
import { cityName, Random, staffNumber } from "@inverta/demo-data";
import type { Bench } from "../bench/bench.ts";
import { ourUpdate } from "../bench/cases/writes.ts";
import { file, wholeRecord } from "../bench/data.ts";

type Move = (bench: Bench, session: number, random: Random) => Promise<unknown>;

const users = 16;
/** Memory would rightly grow on a machine that cannot keep up. */
const pauseMs = 20;

const anyIsn = (bench: Bench, random: Random): number => 1 + random.below(bench.records);
const read: Move = (bench, session, random) =>
  bench.call(session, { command: "L1", file, isn: anyIsn(bench, random), formatBuffer: wholeRecord });
const update: Move = (bench, session, random) =>
  ourUpdate(bench, { session, isn: anyIsn(bench, random), random });

const sort: Move = async (bench, session, random) => {
  const search = { searchBuffer: "AJ.", valueBuffer: cityName(random).padEnd(20), additions1: "AE" };
  await bench.call(session, { command: "S2", file, commandId: "LIST", option1: "H", ...search });
  await bench.call(session, { command: "RC", commandId: "LIST" });
};

const browse: Move = async (bench, session, random) => {
  const start = {
    commandId: "READ",
    isn: anyIsn(bench, random),
    option1: "M",
    multifetchBufferSize: 4 + 16 * 20,
  };
  await bench.call(session, { command: "L2", file, formatBuffer: "AA,NM.", ...start }, true);
  await bench.call(session, { command: "RC", commandId: "READ" });
};

const storeAndDelete: Move = async (bench, session) => {
  const recordBuffer = staffNumber(9_000_000 + session);
  const { isn } = await bench.call(session, { command: "N1", file, formatBuffer: "AA.", recordBuffer });
  await bench.call(session, { command: "ET" });
  await bench.call(session, { command: "E1", file, isn });
  await bench.call(session, { command: "ET" });
};

const backOut: Move = async (bench, session, random) => {
  const change = { option1: "H", formatBuffer: "AJ.", recordBuffer: cityName(random).padEnd(20) };
  await bench.call(session, { command: "A1", file, isn: anyIsn(bench, random), ...change });
  await bench.call(session, { command: "BT" });
};

/** A program that connects, and leaves in the middle of its work. */
const visit: Move = async (bench, _, random) => {
  const client = connect({ home: bench.platform.home, token: bench.platform.token });
  try {
    const call = { command: "L5", file, commandId: "READ", isn: anyIsn(bench, random), formatBuffer: "AA." };
    const { response, message } = await client.session().call(call);
    if (response !== 0 && response !== 3) throw new Error(`L5 answered ${response}: ${message}`);
  } finally {
    await client.close();
  }
};

const moves = [read, read, read, update, update, update, sort, browse, storeAndDelete, backOut];

/** Resolves with the number of moves, once the signal aborts. Rejects at any unexpected response. */
export async function runWorkload(bench: Bench, signal: AbortSignal): Promise<number> {
  let count = 0;
  const work = async (session: number): Promise<void> => {
    for (const random = Random.forKey(session); !signal.aborted; count++) {
      await (random.chance(0.005) ? visit : random.pick(moves))(bench, session, random);
      await setTimeout(pauseMs);
    }
  };
  await Promise.all(Array.from({ length: users }, (_, session) => work(session)));
  return count;
}
