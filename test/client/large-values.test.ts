import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { beforeAll, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus({ edition: "mainframe" });
});

async function opened() {
  const session = nucleus.client.session();
  const file = session.file(
    await nucleus.defineFile("1,AA,1,A\n1,LO,0,A,LB,NV,NB,NU\n1,GA,PE\n2,LM,0,W,LB,MU,NU"),
  );
  const isn = await session.transaction(() => file.store({ AA: "x" }));
  return { session, file, isn };
}

test("a value too long for any buffer is streamed in and out", async () => {
  const { session, file, isn } = await opened();
  const bytes = createHash("shake128", { outputLength: 2_500_001 }).digest();
  const parts = [bytes.subarray(0, 10), bytes.subarray(10, 2_200_000), bytes.subarray(2_200_000)];
  expect(await session.transaction(() => file.writeLarge(isn, "LO", Readable.from(parts)))).toBe(
    bytes.length,
  );
  expect(Buffer.concat(await file.readLarge(isn, "LO").toArray()).equals(bytes)).toBe(true);
  await expect(file.read(isn)).rejects.toMatchObject({
    field: "LO",
    message: expect.stringMatching(/by segments/),
  });
  expect(await file.read(isn, { fields: ["AA"] })).toEqual({ ISN: isn, AA: "x" });

  await session.transaction(() => file.writeLarge(isn, "LO", []));
  expect(await file.readLarge(isn, "LO").toArray()).toEqual([]);
});

test("a source that fails leaves the old value", async () => {
  const { session, file, isn } = await opened();
  const place = { occurrence: 2, index: 1 };
  await session.transaction(() => file.writeLarge(isn, "LM", Buffer.from("Grüße"), place));
  async function* failing() {
    yield Buffer.alloc(1_100_000, "a");
    throw new Error("no more");
  }
  await expect(session.transaction(() => file.writeLarge(isn, "LM", failing(), place))).rejects.toThrow(
    "no more",
  );
  expect(await file.read(isn, { fields: ["GA"] })).toMatchObject({ GA: [{ LM: [] }, { LM: ["Grüße"] }] });
  const held = await session.transaction(() =>
    file.readLarge(isn, "LM", { ...place, hold: "shared" }).toArray(),
  );
  expect(Buffer.concat(held).toString()).toBe("Grüße");
});

test.each([
  ["AA", {}, /not an LB field/],
  ["LO", { index: 1 }, /only an MU field/],
  ["LM", { occurrence: 1 }, /index must be/],
])("%s with %j is refused", async (field, options, message) => {
  const { file, isn } = await opened();
  await expect(file.readLarge(isn, field, options).toArray()).rejects.toThrow(message);
});
