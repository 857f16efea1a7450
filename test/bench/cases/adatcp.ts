import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { AdatcpClient } from "../../gateway/adatcp-client.ts";
import { type Bench, sessionCount } from "../bench.ts";
import { file, wholeRecord } from "../data.ts";
import { type Contest, type Round, runRound } from "../measure.ts";
import { ourTotals } from "./sessions.ts";

const [RESPONSE_AT, ISN_AT, BUFFERS_AT] = [74, 88, 352];

/** L1 through the gateway, against a gateway that answers with the first record whatever is asked. */
export async function adatcp(bench: Bench): Promise<Contest> {
  await bench.ready();
  await ourTotals(bench);
  const connect = (address: string): Promise<AdatcpClient[]> =>
    Promise.all(Array.from({ length: sessionCount }, () => AdatcpClient.open(address)));
  const ours = await connect(bench.platform.status().endpoints.adatcp ?? "");
  const [first] = ours;
  assert(first);
  const request = first.machine.acbx("L1", { file, isn: 1 }, [
    { type: "F", data: Buffer.from(wholeRecord) },
    { type: "R", size: 4096 },
  ]);
  const { acbx, buffers } = first.read(await first.exchange(first.dataFrame(request)));
  const parts = [acbx, ...buffers].map((part) => part.toString("hex"));
  const gateway = fork(new URL("fixed-gateway.ts", import.meta.url), parts);
  const fixed = await connect(`127.0.0.1:${(await once(gateway, "message"))[0]}`);

  // Each connection keeps its frame, so that the client's own work does not bring the two sides together.
  const side = (clients: AdatcpClient[], isFixed: boolean): (() => Promise<Round>) => {
    const users = clients.map((client) => ({ client, frame: client.dataFrame(request) }));
    return () =>
      runRound(
        {
          async operate(session, random) {
            const { client, frame } = users[session] as (typeof users)[number];
            const isn = 1 + random.below(bench.records);
            frame.writeUInt32LE(isn, ISN_AT);
            const reply = await client.exchange(frame);
            assert.equal(reply.readUInt16LE(RESPONSE_AT), 0);
            assert.equal(
              Number(reply.toString("latin1", BUFFERS_AT + 5, BUFFERS_AT + 12)),
              isFixed ? 1 : isn,
            );
          },
        },
        sessionCount,
        bench.roundMs,
      );
  };
  return {
    ours: side(ours, false),
    baseline: side(fixed, true),
    async finish() {
      for (const { socket } of [...ours, ...fixed]) socket.destroy();
      gateway.disconnect();
    },
  };
}
