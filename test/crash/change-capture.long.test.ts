import { Encoding } from "@inverta/api/cdc/v1/subscription";
import { consume } from "@inverta/client";
import { describe, expect, test } from "vitest";
import { Random, waitFor } from "../support/index.ts";
import { apply, checkStream, type Event, inTransactions, tableOf } from "./change-capture/checker.ts";
import { caughtUp, type Outcome, runWithKills, startRig } from "./change-capture/rig.ts";

const rounds = Number(process.env.INVERTA_TEST_CRASH_ROUNDS ?? 3);
const seed = Number(process.env.INVERTA_TEST_CRASH_SEED ?? 1);
const fdt = "1,AA,10,A,DE,UQ\n1,AB,4,P\n1,AC,3,A,MU,NU\n1,AD,PE\n2,AE,12,P,NU";
const some = (random, make) => Array.from({ length: random.below(4) }, make);
const newValues = (random) => ({
  AB: random.below(100),
  AC: some(random, () => random.pick(["ENG", "FRE", "GER"])),
  AD: some(random, () => ({ AE: `${1 + random.below(1e9)}${"0".repeat(10)}` })),
});
const newRecord = (random, serial) => ({ AA: `K${serial}`, ...newValues(random) });

describe(`with cdc, plog and NATS killed, seed ${seed}`, () => {
  let outcome: Outcome;

  test("the stream equals the committed history, and a filtered copy the file", {
    timeout: rounds * 60_000,
  }, async () => {
    const rig = await startRig();
    const file = await rig.nucleus.defineFile(fdt);
    const random = new Random(seed);
    await using session = rig.nucleus.client.session();
    await session.transaction(async () => {
      for (let serial = 1; serial <= 900; serial++)
        await session.file(file).store(newRecord(random, -serial));
    });
    const selections = [{ filter: "AB < 40 or AC = 'GER'" }];
    const filtered = { name: "filtered", database: 1, files: [file], selections, initialState: true };
    await rig.subscriptions.subscribe({ ...filtered, encoding: Encoding.PROTOBUF });
    await using consumer = consume({ subscription: "filtered", name: "copier", natsUrl: rig.nats.url });
    const consumed = Array.fromAsync(consumer);

    outcome = await runWithKills(rig, { name: "all", file, seed, rounds, newRecord, newValues });
    checkStream(outcome);
    for (const inInitialState of [true, false]) {
      const kills = outcome.kills.filter((kill) => kill.inInitialState === inInitialState);
      expect(new Set(kills.map(({ victim }) => victim))).toEqual(new Set(["cdc", "plog", "nats"]));
    }
    expect(Math.min(outcome.commits.length, outcome.backouts)).toBeGreaterThan(20);

    await caughtUp(rig, "filtered");
    await waitFor(
      async () => (await rig.subscriptions.getSubscription(filtered)).stream.consumers[0].lag === 0n,
    );
    await consumer.close();
    const transactions = (await consumed)
      .map(({ changes }) => changes)
      .filter((changes) => changes.length > 0);
    expect([...inTransactions(transactions.flat())].map(({ length }) => length)).toEqual(
      transactions.map(({ length }) => length),
    );
    const copy = new Map();
    for (const { isn, after } of transactions.flat()) apply(copy, isn, after);
    expect(copy).toEqual(tableOf(outcome.last.filter(({ AB, AC }) => AB < 40 || AC.includes("GER"))));
  });

  test("the checker notices each kind of fault", () => {
    const { messages } = outcome;
    const find = (wanted) => messages.findIndex((message) => "op" in message && wanted(message));
    const pair = find(
      ({ op, transaction }) => op !== "r" && transaction.place === 1 && transaction.count === 2,
    );
    const update = find(({ op }) => op === "u");
    const touched = new Set(outcome.commits.flatMap(({ steps }) => steps.map(({ isn }) => isn)));
    const record = find(({ op }) => op === "r");
    const chunk = find(
      ({ op, source, transaction }) => op === "r" && transaction.place === 1 && !touched.has(source.isn),
    );
    const altered = (at, image) =>
      messages.with(at, { ...messages[at], [image]: { ...messages[at][image], AB: -1 } });
    for (const [faulty, promise] of [
      [messages.toSpliced(pair + 1, 1), "whole transactions"],
      [messages.toSpliced(pair, 2), "the committed history|before image|as of its position"],
      [messages.toSpliced(pair + 2, 0, messages[pair], messages[pair + 1]), "order without duplicates"],
      [
        messages.toSpliced(pair, 2).concat(messages[pair], messages[pair + 1]),
        "history|before image|position|order",
      ],
      [altered(update, "before"), "the committed history"],
      [altered(record, "after"), "record as of its position"],
      [messages.toSpliced(chunk, (messages[chunk] as Event).transaction.count), "complete initial state"],
    ]) {
      expect(() => checkStream({ ...outcome, messages: faulty })).toThrow(new RegExp(promise));
    }
  });
});
