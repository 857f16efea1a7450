import { PassThrough } from "node:stream";
import { create, toJsonString } from "@bufbuild/protobuf";
import { DirectCallSchema, DirectCallService } from "@inverta/api/call/v1/direct_call";
import { Response } from "@inverta/call";
import { connectTo } from "@inverta/service/client";
import { expect, test } from "vitest";
import { Random, startNucleus } from "../support/index.ts";
import { commandCodes, RandomCalls } from "./random-calls.ts";
import { Stage } from "./scenario.ts";

const seed = Number(process.env.INVERTA_TEST_RANDOM_SEED ?? 1);
const callCount = Number(process.env.INVERTA_TEST_RANDOM_CALLS ?? 3000);
const callsPerSession = 100;
const callsPerFile = 1000;
const orderlyResponses = new Set<number>(
  Object.values(Response).filter((response) => response !== Response.ioError),
);

// One session runs at a time, so no call has a hold to wait for, and a seed repeats its run.
test.each(["open", "mainframe"] as const)(
  `spoiled calls get a response code in the %s edition (seed ${seed})`,
  async (edition) => {
    const nucleus = await startNucleus({ edition });
    await Stage.loaded(nucleus);
    const { pid } = nucleus.service;
    const requests = new PassThrough({ objectMode: true });
    const replies = connectTo(DirectCallService, nucleus.service.callAddress, nucleus.service.token)
      .callStream(requests)
      [Symbol.asyncIterator]();
    const random = new Random(seed);
    const succeeded = new Set<string>();
    const faults: string[] = [];

    for (let start = 0; start < callCount; start += callsPerFile) {
      const calls = new RandomCalls(random, (await Stage.loaded(nucleus)).file);
      for (let index = start; index < start + callsPerFile; index++) {
        const command = random.pick(commandCodes);
        const call = create(DirectCallSchema, calls.next(command));
        const session = Math.floor(index / callsPerSession);
        const abandonedSessions = (index + 1) % callsPerSession === 0 ? [session] : [];
        const describe = (): string => `call ${index}, ${command}: ${toJsonString(DirectCallSchema, call)}`;
        requests.write({ calls: [{ session, call }] });
        const { value } = await replies
          .next()
          .catch((cause) => Promise.reject(new Error(describe(), { cause })));
        if (abandonedSessions.length > 0) requests.write({ abandonedSessions });
        const { response, message } = { ...value.replies[0].reply, ...value.replies[0].reply.controlBlock };
        if (response === Response.ok) succeeded.add(command);
        const lostDatabase = response === Response.databaseNotActive && /^database 1 /.test(message);
        if (lostDatabase || !orderlyResponses.has(response))
          faults.push(`response ${response} to ${describe()}`);
      }
    }
    requests.end();
    await replies.next();

    expect(faults.slice(0, 5)).toEqual([]);
    // S5 needs coupled files. That all others succeed shows that the calls get past the first checks.
    expect(commandCodes.filter((command) => command !== "S5" && !succeeded.has(command))).toEqual([]);
    await nucleus.management.flushBuffers({});
    expect(nucleus.service).toMatchObject({ pid, state: "ready" });
    expect(nucleus.service.logs()).not.toContain("a call failed");
  },
  60_000 + 5 * callCount,
);
