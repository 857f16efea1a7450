import { expect, test } from "vitest";
import { startNucleus } from "../support/index.ts";

const mebibyte = 1024 * 1024;

test("when waiting calls fill the memory, further ones get response 255, but ET runs", async () => {
  const { client, defineFile } = await startNucleus({
    env: { INVERTA_CALL_BYTES_MAX: String(128 * mebibyte), INVERTA_LEASE_MS: "20000" },
  });
  const file = await defineFile("1,AA,4,A");
  const holder = client.session();
  await holder.call({ command: "N1", file, formatBuffer: "AA.", recordBuffer: "HELD" });
  const hold = { command: "HI", file, isn: 1, option3: "S", valueBuffer: Buffer.alloc(15 * mebibyte) };
  const waiting = Array.from({ length: 10 }, () => client.session().call(hold));
  expect(await Promise.race(waiting)).toMatchObject({ response: 255 });
  expect(await holder.call({ command: "ET" })).toMatchObject({ response: 0 });
  expect(new Set((await Promise.all(waiting)).map(({ response }) => response))).toEqual(new Set([0, 255]));
  expect(await holder.call({ command: "L1", file, isn: 1, formatBuffer: "AA." })).toMatchObject({
    response: 0,
  });
});
