import { type Call, connect, type Reply } from "@inverta/client";
import { cityName, Random } from "@inverta/demo-data";
import type { Platform } from "../platform.ts";
import { staffFileNumber as file } from "./demo-files.ts";

/** Moves one member of staff to another city, and says so in words. */
export async function runDemoTransaction({ home, token }: Platform, traceparent: string): Promise<string> {
  await using client = connect({ home, token });
  const session = client.session();
  async function call(request: Call): Promise<Reply> {
    const reply = await session.call({ file, traceparent, ...request });
    if (reply.response === 0) return reply;
    throw new Error(`the demo's ${request.command} got response ${reply.response}: ${reply.message}`);
  }

  const found = await call({ command: "S1", searchBuffer: "AE,2,GE.", valueBuffer: "ZA" });
  const { isn } = found;
  const held = await call({ command: "L4", isn, option1: "R", formatBuffer: "AJ." });
  const from = held.recordBuffer.toString("latin1").trimEnd();
  const random = new Random(Date.now());
  let to = from;
  while (to === from) to = cityName(random);
  await call({ command: "A1", isn, formatBuffer: "AJ.", recordBuffer: to.padEnd(20) });
  await call({ command: "ET" });
  return `S1 finds ${found.isnQuantity} records, L4 holds ISN ${isn}, A1 moves it from ${from} to ${to}, ET commits`;
}
