import { isDeepStrictEqual } from "node:util";
import { connect, type Reply, type Session } from "@inverta/client";
import { Random, startNucleus, type TestNucleus } from "../support/index.ts";
import { ModelFile } from "./model-file.ts";
import type { Move, Prediction, UserState } from "./moves.ts";
import { read, readLogical, readPhysical, readValues, releaseSequence } from "./read-moves.ts";
import { fdt } from "./records.ts";
import { find, getNext } from "./search-moves.ts";
import { endTransaction, erase, holdOrRelease, readAndHold, store, update } from "./update-moves.ts";

export interface ModelRun {
  seed: number;
  calls: number;
  /** Each is a `kill -9`. */
  restarts: number;
  env?: NodeJS.ProcessEnv;
}

export class Disagreement extends Error {}

/** Files run side by side, each from its own seed, so their calls share batches, appends and flushes. */
const fileCount = 12;
const userCount = 3;
const rowsWanted = 40;

const weights: [Move, number][] = [
  [update, 8],
  [readAndHold, 2],
  [holdOrRelease, 2],
  [endTransaction, 6],
  [read, 3],
  [readPhysical, 3],
  [readLogical, 8],
  [readValues, 5],
  [releaseSequence, 1],
  [find, 6],
  [getNext, 3],
];
const moves = weights.flatMap(([move, weight]) => Array<Move>(weight).fill(move));

/** Runs random calls against a real nucleus and the model. Returns how often each command gave each response. */
export async function runModel({ seed, calls, restarts, env }: ModelRun): Promise<Map<string, number>> {
  const nucleus = await startNucleus({
    env: { INVERTA_CACHE_BYTES: "3000", INVERTA_FLUSH_DELAY_MS: "300", ...env },
  });
  const tally = new Map<string, number>();
  const lanes: Lane[] = [];
  for (let index = 0; index < fileCount; index++) {
    lanes.push(new Lane(nucleus, await nucleus.defineFile(fdt), seed, tally));
  }
  for (let round = 0; round <= restarts; round++) {
    await using client = connect({ address: nucleus.service.callAddress, token: nucleus.service.token });
    const count = Math.ceil(calls / fileCount / (restarts + 1));
    await Promise.all(
      lanes.map((lane) =>
        lane.run(
          Array.from({ length: userCount }, () => client.session()),
          count,
        ),
      ),
    );
    if (round === restarts) break;
    await nucleus.service.kill("SIGKILL");
    // The nucleus is known to be dead, so its lease need not be waited out.
    await nucleus.catalog.sql`update inverta.leases set expires_at = now()`;
    await nucleus.service.restart();
  }
  return tally;
}

class Lane {
  readonly #nucleus: TestNucleus;
  readonly #number: number;
  readonly #seed: number;
  readonly #tally: Map<string, number>;
  readonly #random: Random;
  readonly #file = new ModelFile();

  constructor(nucleus: TestNucleus, number: number, seed: number, tally: Map<string, number>) {
    this.#nucleus = nucleus;
    this.#number = number;
    this.#seed = seed;
    this.#tally = tally;
    this.#random = new Random(seed * 1009 + number * 0x100_0000);
  }

  async run(sessions: Session[], count: number): Promise<void> {
    const [random, file] = [this.#random, this.#file];
    const users = sessions.map((session, user) => ({
      session,
      user,
      state: { sequence: 0, sequences: new Map() } as UserState,
    }));
    const recent: string[] = [];
    for (let step = 0; step < count; step++) {
      if (random.chance(0.002)) await this.#nucleus.management.flushBuffers({});
      const { session, user, state } = random.pick(users);
      const growth = random.below(2 * rowsWanted) >= file.rows.size ? store : erase;
      const [call, predicted] = (random.chance(0.15) ? growth : random.pick(moves))({
        random,
        file,
        user,
        state,
      });
      const seen = observe(await session.call({ ...call, file: this.#number }), predicted);
      if (recent.push(`user ${user}: ${JSON.stringify(call)} → ${JSON.stringify(seen)}`) > 8) recent.shift();
      if (!isDeepStrictEqual(seen, predicted)) {
        const where = `seed ${this.#seed}, file ${this.#number}`;
        throw new Disagreement(
          `${where}:\n${recent.join("\n")}\nbut the model says ${JSON.stringify(predicted)}`,
        );
      }
      const outcome = `${call.command} ${seen.response}`;
      this.#tally.set(outcome, (this.#tally.get(outcome) ?? 0) + 1);
    }
    file.restart();
  }
}

function observe(reply: Reply, predicted: Prediction): Partial<Prediction> {
  const all = {
    ...reply,
    record: reply.recordBuffer.toString("latin1"),
    entries: reply.multifetch.map(({ response, isn }) => [response, isn]),
    sequence: reply.commandId.length === 4 ? reply.commandId.readUInt32LE() : undefined,
  };
  return Object.fromEntries(Object.keys(predicted).map((key) => [key, all[key as keyof Prediction]]));
}
