import type { Call, Reply, Session } from "@inverta/client";
import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { newClient } from "./rig.ts";

const records = 1000;

let nucleus: TestNucleus;
let file: number;

beforeAll(async () => {
  nucleus = await startNucleus({
    env: {
      INVERTA_COMMAND_ID_BYTES_MAX: "200000",
      INVERTA_SEARCH_BYTES_MAX: "100000",
      INVERTA_OPEN_TRANSACTION_BYTES_MAX: "100000",
      INVERTA_HOLDS_MAX: "500",
    },
  });
  file = await nucleus.defineFile("1,AA,1,A,DE\n1,AB,200,A");
  const session = nucleus.client.session();
  for (let isn = 1; isn <= records; isn++) {
    await session.call(store());
    if (isn % 100 === 0) expect(await session.call({ command: "ET" })).toMatchObject({ response: 0 });
  }
});

const store = (): Call => ({ command: "N1", file, formatBuffer: "AA,AB.", recordBuffer: "x".repeat(201) });
const findAll = (): Call => ({ command: "S1", file, searchBuffer: "AA.", valueBuffer: "x" });

/** One client makes the call in ever new sessions, and keeps them. */
async function untilRefused(
  callOf: (count: number) => Call,
): Promise<{ count: number; refusal: Reply; leave(): Promise<void> }> {
  const client = newClient(nucleus);
  for (let count = 0; count < records; count++) {
    const refusal = await client.session().call(callOf(count));
    if (refusal.response !== 0) return { count, refusal, leave: () => client.close() };
  }
  throw new Error("nothing was refused");
}

test.each<[string, (count: number) => Call, number, string]>([
  ["ISN lists", () => ({ ...findAll(), commandId: "LIST", option1: "H" }), 46, "all sessions' ISN lists"],
  [
    "read sequences",
    () => ({ command: "L2", file, commandId: "READ", formatBuffer: "AA." }),
    46,
    "read sequences",
  ],
  [
    "formats",
    () => ({ command: "L1", file, isn: 1, commandId: "FORM", formatBuffer: "AA.".padEnd(2000) }),
    46,
    "formats",
  ],
  ["open transactions", store, 9, "the memory for open transactions"],
  ["holds", (count) => ({ command: "HI", file, isn: count + 1 }), 145, "the hold queue has 450 of 500"],
])(
  "one client's %s are limited in total, leave room for another's, and are freed",
  async (_, callOf, response, text) => {
    const { count, refusal, leave } = await untilRefused(callOf);
    expect(refusal).toMatchObject({ response, message: expect.stringContaining(text) });
    const other = newClient(nucleus);
    expect(await other.session().call(callOf(count))).toMatchObject({ response: 0 });
    await Promise.all([other.close(), leave()]);
    const again = await untilRefused(callOf);
    expect(again.count).toBe(count);
    await again.leave();
  },
);

test("a sequence that may not keep rows read ahead still gives every record", async () => {
  const client = newClient(nucleus);
  const session: Session = client.session();
  for (let isn = 1; isn <= records; isn++)
    expect(await session.call({ command: "L2", file, commandId: "READ", formatBuffer: "AA." })).toMatchObject(
      { isn },
    );
  await client.close();
});

test("a sort that needs more than the memory for searches is refused, and frees what it had", async () => {
  const session = nucleus.client.session();
  for (let round = 0; round < 20; round++) {
    expect(await session.call({ ...findAll(), command: "S2", additions1: "AB" })).toMatchObject({
      response: 1,
      message: expect.stringContaining("all searches and sorts"),
    });
    expect(await session.call({ ...findAll(), command: "S2", additions1: "AA" })).toMatchObject({
      isnQuantity: records,
    });
  }
});
