import { once } from "node:events";
import { createConnection } from "node:net";
import { hostname, type as osType, userInfo } from "node:os";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { SearchType } from "@inverta/api/review/v1/command_log";
import { type Call, connect, type Names, type Session } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { beforeAll, describe, expect, test } from "vitest";
import { intel, machines, rawSession } from "../compat/raw-caller.ts";
import { startProxy, waitFor } from "../support/index.ts";
import { newTrace, Rig } from "./rig.ts";

let rig: Rig;
let file: number;
beforeAll(async () => {
  rig = await Rig.start();
  file = await rig.nucleus.defineFile("1,AA,4,A,DE\n1,AB,4,A,DE,NU\n1,AC,4,A");
  await run(session(), store("K001B001C001"), store("K002B001C002"), { command: "ET" });
});

const allBuffers = {
  formatBytes: 9999,
  recordBytes: 9999,
  searchBytes: 9999,
  valueBytes: 9999,
  isnBytes: 9999,
};
const session = (names?: Names) => rig.nucleus.client.session({ names });
const store = (recordBuffer: string): Call => ({ command: "N1", formatBuffer: "AA,AB,AC.", recordBuffer });
const read: Call = { command: "L1", isn: 1, formatBuffer: "AA,AC." };
const text = (bytes: Uint8Array | undefined) => Buffer.from(bytes ?? []).toString("latin1");

async function run(user: Session, ...calls: Call[]): Promise<void> {
  for (const call of calls) await user.call({ file, ...call });
}

describe("events", () => {
  test("a nucleus announces itself with an empty batch", () => {
    expect(rig.batches[0]).toMatchObject({
      database: 1,
      databaseName: expect.stringMatching(/./),
      firstSequence: 1n,
      events: [],
      statistics: { userCommands: 0n, holdQueue: { capacity: 1_000_000n } },
    });
  });

  test("carry the control block, the lengths and the times", async () => {
    const startedMs = Date.now();
    const { events } = await rig.collect(() =>
      run(
        session(),
        {
          ...read,
          commandId: "MINE",
          option2: "I",
          isnLowerLimit: 7,
          additions1: "AA",
          additions5: "fmt",
          recordBufferSize: 20,
        },
        { ...read, formatBuffer: "ZZ.", isn: 2 ** 40 },
        {
          command: "S1",
          searchBuffer: "AB.",
          valueBuffer: "B001",
          isnBufferSize: 40,
          additions3: "P",
          additions4: "C",
        },
        { command: "é" },
      ),
    );
    expect(events).toMatchObject([
      {
        ...{
          command: "L1",
          file,
          fileName: `FILE-${file}`,
          response: 0,
          isn: 1,
          options: " I",
          isnLowerLimit: 7,
        },
        ...{ formatBufferLength: 6, recordBufferLength: 20, decompressedLength: 8, thread: 1 },
        ...{ hasPassword: false, hasCipherCode: false, traceId: "" },
      },
      { response: 41, errorField: "ZZ", isn: 0xffff_ffff },
      {
        ...{
          command: "S1",
          isnQuantity: 2,
          searchBufferLength: 3,
          valueBufferLength: 4,
          isnBufferLength: 40,
        },
        ...{ hasPassword: true, hasCipherCode: true, associatorIos: 1 },
      },
      { command: "??", file: 0, response: 22, subcode: 1 },
    ]);
    const [first, , search] = events;
    expect([first?.commandId, first?.additions1, first?.additions5].map(text)).toEqual(["MINE", "AA", "fmt"]);
    expect(first?.compressedLength).toBeGreaterThan(12);
    expect(first?.buffers).toBeUndefined();
    expect(search?.readWaitMicros).toBeGreaterThan(0);
    expect(search?.readWaitMicros).toBeLessThanOrEqual(search?.durationMicros ?? 0);
    expect(events.some(({ queueMicros }) => queueMicros > 0)).toBe(true);
    expect(events.some(({ routeMicros }) => routeMicros > 0)).toBe(true);
    for (const { timeMs } of events) expect(timeMs > startedMs - 10 && timeMs < Date.now() + 10).toBe(true);
  });

  test("count descriptors, holds, steps and programs", async () => {
    const user = session({ program: "FIRST" });
    const update = (formatBuffer: string, recordBuffer: string) => ({
      command: "A1",
      isn: 3,
      formatBuffer,
      recordBuffer,
    });
    const { events } = await rig.collect(async () => {
      await run(user, { command: "OP", additions1: "CLERK", recordBuffer: "." }, store("K003    C003"));
      await run(user, update("AB,AC.", "B003C004"), update("AA,AC.", "K003C005"), { command: "ET" });
      user.setNames({ program: "SECOND" });
      await run(user, { command: "E1", isn: 3 });
      user.setNames({ step: 40 });
      await run(user, { command: "ET" }, { command: "CL" });
    });
    expect(
      events.map((event) => [
        ...[event.command, event.descriptorsUpdated, event.recordsHeld, event.workIos],
        ...[event.step, event.stepCall, event.startsProgram, event.by?.names?.program, event.by?.userId],
      ]),
    ).toEqual([
      ["OP", 0, 0, 0, 1, 1, true, "FIRST", "CLERK"],
      ["N1", 1, 1, 0, 1, 2, false, "FIRST", "CLERK"],
      ["A1", 1, 1, 0, 1, 3, false, "FIRST", "CLERK"],
      ["A1", 0, 1, 0, 1, 4, false, "FIRST", "CLERK"],
      ["ET", 0, 0, 1, 1, 5, false, "FIRST", "CLERK"],
      ["E1", 2, 1, 0, 2, 1, true, "SECOND", "CLERK"],
      ["ET", 0, 0, 1, 40, 1, false, "SECOND", "CLERK"],
      ["CL", 0, 0, 1, 40, 2, false, "SECOND", "CLERK"],
    ]);
    expect(events[4]?.commitWaitMicros).toBeGreaterThan(0);
    expect(events[1]).toMatchObject({ commitWaitMicros: 0, decompressedLength: 12 });
  });

  test.each([
    ["AA.", "ONE_VALUE"],
    ["AA,S,AA.", "ONE_DESCRIPTOR"],
    ["AA,O,AA.", "ONE_DESCRIPTOR"],
    ["AA,D,AB.", "CONJUNCTION"],
    ["AA,R,AB.", "COMPLEX"],
    ["AA,D,AC.", "MIXED"],
    ["AC.", "NON_DESCRIPTOR"],
    ["AA,R,AC.", "NON_DESCRIPTOR"],
  ] as const)("the search %s is of type %s", async (searchBuffer, type) => {
    const { events } = await rig.collect(() =>
      run(session(), { command: "S1", searchBuffer, valueBuffer: "K001K002" }),
    );
    expect(events).toMatchObject([{ response: 0, searchType: SearchType[type] }]);
  });

  test("calls that run together have different threads, and one caller each", async () => {
    const users = Array.from({ length: 70 }, () => session());
    const holder = session();
    await run(holder, { command: "HI", isn: 1 });
    const shared = { ...read, command: "L4", isn: 1, option3: "C" };
    const { events, batches, after } = await rig.collect(async () => {
      const running = Promise.all(users.map((user) => run(user, shared, read)));
      await waitFor(async () => (await rig.nucleus.management.getStatus({})).waitingCalls === users.length);
      holder.abandon();
      await running;
    });
    const threads = events.filter(({ command }) => command === "L4").map(({ thread }) => thread);
    expect(threads.sort((a, b) => a - b)).toEqual(users.map((_, index) => index + 1));
    expect(after).toMatchObject({ threads: 70, commandQueue: { entries: 0n, bytes: 0n, peak: 70n } });
    for (const { callers } of batches)
      expect(new Set(callers.map((caller) => caller.session)).size).toBe(callers.length);
  });

  test("calls that are refused before they run are counted", async () => {
    const unary = connectTo(DirectCallService, rig.nucleus.service.callAddress, rig.nucleus.service.token);
    const holder = session();
    await run(holder, { command: "HI", isn: 1 });
    const { events } = await rig.collect(async () => {
      const send = rawSession(rig.nucleus, intel);
      await send({ controlBlock: Buffer.alloc(7) });
      await send(intel.acbx("L1", { file }, [{ type: "?" }]));
      await send(intel.acb("L1", { file, db: 2 }));
      const opened = await unary.call({ call: { raw: intel.acb("OP", { rb: "." }) } });
      const call = { session: opened.session, call: { raw: intel.acb("HI", { file, isn: 1 }) } };
      const waiting = unary.call(call);
      await waitFor(async () => (await rig.nucleus.management.getStatus({})).waitingCalls);
      await unary.call(call);
      await run(holder, { command: "BT" });
      await waiting;
      await unary.call({ session: opened.session, call: { raw: intel.acb("CL") } });
    });
    expect(events.filter(({ response }) => response > 0)).toMatchObject([
      { command: "??", response: 22, thread: 0 },
      { command: "L1", file, response: 253 },
      { command: "L1", file, response: 148 },
      { command: "HI", file, response: 153 },
    ]);
    expect(text(events.at(-1)?.userArea)).toBe("USER");
  });

  test("the statistics follow the pools, and return to where they were", async () => {
    const user = session();
    const { management } = rig.nucleus;
    await management.flushBuffers({});
    const filled = await rig.collect(async () => {
      await run(user, {
        command: "S1",
        commandId: "LIST",
        option1: "H",
        searchBuffer: "AB.",
        valueBuffer: "B001",
      });
      await run(user, { command: "L2", commandId: "SEQU", formatBuffer: "AC,AB." }, store("K009B009C009"));
    });
    expect(filled.after).toMatchObject({
      isnLists: { entries: 1n, bytes: 8n },
      readSequences: { entries: 1n },
      holdQueue: { entries: 1n },
      holdingUsers: 1,
      userCommands: filled.before.userCommands + 3n,
      associatorReads: filled.before.associatorReads + 1n,
      dataReads: filled.before.dataReads + 1n,
      formatTranslations: filled.before.formatTranslations + 1n,
      userQueue: { entries: (filled.before.userQueue?.entries ?? 0n) + 1n },
    });
    const { readSequences, formatPool, recordCache } = filled.after;
    for (const pool of [readSequences, formatPool, recordCache]) expect(pool?.bytes).toBeGreaterThan(0n);

    const { before, after } = await rig.collect(async () => {
      await run(user, { command: "ET" }, { command: "HI", isn: 1 });
      user.abandon();
      await waitFor(async () => (await management.getStatus({})).heldRecords === 0);
      await management.flushBuffers({});
    });
    expect(after).toMatchObject({
      isnLists: { entries: 0n, bytes: 0n, peak: 1n },
      readSequences: { entries: 0n, bytes: 0n },
      unflushedLog: { entries: 0n },
      connections: { entries: 0n, capacity: 4n },
      holdingUsers: 0,
      userQueue: { entries: filled.before.userQueue?.entries, bytes: filled.before.userQueue?.bytes },
      systemCommands: before.systemCommands + 1n,
      workWrites: before.workWrites + 1n,
      bufferFlushes: before.bufferFlushes + 1n,
      dataWrites: before.dataWrites + 1n,
      associatorWrites: before.associatorWrites + 2n,
    });
  });
});

describe("names", () => {
  test("all arrive, over the client's and the defaults", async () => {
    const names = {
      ...{ user: "é€😀".repeat(21), application: "A", program: "P", library: "L", statement: 10, level: 2 },
      ...{
        account: "A1",
        account2: "A2",
        transaction: "T",
        step: 3,
        kind: "BATCH",
        priority: 4,
        logon: "LO",
      },
      ...{ group: "G", rpcClient: "RC", rpcServer: "RS", rpcConversation: "CO", userFields: ["1", "", "3"] },
    } satisfies Names;
    await using client = connect({
      address: rig.nucleus.service.callAddress,
      names: { job: "JOB", user: "other" },
    });
    const { events } = await rig.collect(async () => {
      await run(client.session({ names }), read, read);
      await run(session(), read);
    });
    const defaults = { processId: process.pid, host: hostname().slice(0, 64), operatingSystem: osType() };
    expect(events[1]?.by).toMatchObject({
      securityUser: "platform",
      routed: false,
      names: { ...names, ...defaults, job: "JOB" },
    });
    expect(events[2]?.by?.names).toMatchObject({ ...defaults, user: userInfo().username, program: "" });
  });

  test("they are sent once, and again after a refusal or a reconnect", async () => {
    const proxy = await startProxy(Number(rig.nucleus.service.callAddress.split(":")[1]));
    await using client = connect({ address: `127.0.0.1:${proxy.port}` });
    const user = client.session({ names: { account: "ONLY-ONCE" } });
    let sent = 0;
    void proxy.loseReplyTo((bytes) => {
      if (bytes.includes("ONLY-ONCE")) sent++;
      return false;
    });
    const { events } = await rig.collect(async () => {
      await run(user, { ...read, commandId: "too long" }, read, read);
      user.setNames({ account: "ONLY-ONCE" });
      await run(user, read);
      expect(sent).toBe(2);
      proxy.cut();
      proxy.mend();
      await waitFor(async () => (await user.call({ ...read, file })).response === 0);
    });
    expect(events.map(({ by }) => by?.names?.account)).toEqual(Array(5).fill("ONLY-ONCE"));
    expect(events[4]?.by?.session).not.toBe(events[0]?.by?.session);
  });

  test.each([
    [{ program: "a\nb" }, "the program name"],
    [{ host: "h".repeat(65) }, "the host name"],
    [{ userFields: Array(6).fill("") }, "up to 5 values"],
    [{ userFields: ["\x1b"] }, "no control character"],
  ])("both client and nucleus refuse %j", async (names, message) => {
    expect(() => session(names)).toThrow(message);
    const unary = connectTo(DirectCallService, rig.nucleus.service.callAddress, rig.nucleus.service.token);
    const { reply } = await unary.call({ call: { controlBlock: { command: "RC" }, names } });
    expect(reply).toMatchObject({
      controlBlock: { response: 22 },
      message: expect.stringContaining(message),
    });
  });

  test.each([
    [{ programme: "P" }, 'there is no name "programme"'],
    [{ step: -1 }, "the step must be a whole number"],
    [{ job: 5 }, "the job name must be text"],
    ["JOB", "must be an object"],
  ])("the client refuses %j", (names, message) => {
    expect(() => session().setNames(names as Names)).toThrow(message);
  });
});

describe("a demand", () => {
  const search = {
    command: "S1",
    formatBuffer: "AA,AC.",
    searchBuffer: "AB.",
    valueBuffer: "B001",
    isnBufferSize: 8,
  };

  test("brings the buffers, cut to size, until it lapses", async () => {
    const sizes = { formatBytes: 2, recordBytes: 6, searchBytes: 0, valueBytes: 99, isnBytes: 5 };
    const { events } = await rig.collect(() => run(session(), search), sizes);
    const { format, record, search: sb, value, isn } = events[0]?.buffers ?? {};
    expect([format, record, sb, value, isn].map(text)).toEqual([
      "AA",
      "K001C0",
      "",
      "B001",
      "\x01\0\0\0\x02",
    ]);

    await rig.demand({ validMs: 200, ...sizes });
    const user = session();
    const start = rig.batches.length;
    await waitFor(async () => {
      await run(user, search);
      return rig.batches.slice(start).some((batch) => batch.events.some(({ buffers }) => !buffers));
    });
  });

  test("that cannot be read changes nothing", async () => {
    const { events } = await rig.collect(async () => {
      rig.nats.publish("inverta.review.demand.1", Uint8Array.of(0xff));
      await rig.nats.flush();
      await run(session(), search);
    }, allBuffers);
    expect(text(events[0]?.buffers?.value)).toBe("B001");
  });

  test("keeps batches below NATS's limit with the longest buffers and names, and without gaps", async () => {
    const long = "x".repeat(3000);
    const name = "😀".repeat(64);
    const names = { job: name, user: name, program: name, account: name, userFields: Array(5).fill(name) };
    const call = {
      command: "RC",
      formatBuffer: long,
      recordBuffer: long,
      searchBuffer: long,
      valueBuffer: long,
      isnBuffer: long,
    };
    const { events, batches } = await rig.collect(
      () => Promise.all(Array.from({ length: 200 }, () => run(session(names), call))),
      allBuffers,
    );
    expect(events.map(({ sequence }) => Number(sequence - (events[0]?.sequence ?? 0n)))).toEqual([
      ...Array(200).keys(),
    ]);
    expect(events[199]?.buffers?.isn).toHaveLength(2048);
    expect(batches.at(-1)?.droppedTotal).toBe(0n);
    expect(Math.max(...rig.payloads.map(({ length }) => length))).toBeLessThan(600 * 1024);
  });

  test("for client timing brings every round trip, the last too, and none without it", async () => {
    const work = async (): Promise<void> => {
      await using client = connect({ address: rig.nucleus.service.callAddress, names: { job: "TIMED" } });
      await run(client.session(), read, search, { command: "RC" });
    };
    const { events, batches } = await rig.collect(work, { clientTiming: true, ...allBuffers });
    const timed = batches.flatMap(({ clientEvents, callers }) =>
      clientEvents.map(({ event, sequence, roundTripMicros }) => ({
        command: event?.command,
        sequence,
        job: callers[event?.caller ?? -1]?.names?.job,
        buffers: event?.buffers,
        coversCall: roundTripMicros > (event?.durationMicros ?? 0),
      })),
    );
    expect(timed).toHaveLength(3);
    expect(timed).toEqual(
      events.map(({ command, sequence }) => ({ command, sequence, job: "TIMED", coversCall: true })),
    );
    expect((await rig.collect(work)).batches.flatMap(({ clientEvents }) => clientEvents)).toEqual([]);
  });
});

test.each(machines)("passwords and cipher codes never leave the nucleus, in $name", async (machine) => {
  const secrets = { add3: "SWORDFSH", add4: "73914682" };
  const { traceId, traceparent } = newTrace();
  const operands = { file, isn: 1, fb: "AA.", rbl: 4, ...secrets };
  const failing = machine.multiCall([1, 99, 1].map((isn) => machine.acb("L1", { ...operands, isn })));
  const calls = [
    machine.acb("L1", operands),
    machine.acbxLike("L1", operands),
    machine.multiCall([machine.acb("L1", operands)]),
    failing,
    machine.multiCall([machine.acb("L1", operands), machine.acb("OP", operands)]),
    machine.acb("MX", { rb: failing.recordBuffer, ...secrets }),
    { ...machine.acb("L1"), controlBlock: machine.bytes(machine.acb("L1", operands).controlBlock, "?") },
  ];
  const unary = connectTo(DirectCallService, rig.nucleus.service.callAddress, rig.nucleus.service.token);
  const replies: Uint8Array[] = [];
  const { events } = await rig.collect(
    async () => {
      for (const raw of calls) {
        const { reply } = await unary.call({ call: { raw, traceparent } });
        replies.push(
          reply?.raw?.controlBlock ?? Buffer.of(),
          reply?.raw?.recordBuffer ?? Buffer.of(),
          Buffer.from(`${reply?.message}`),
        );
      }
      await run(session(), { ...read, additions3: secrets.add3, additions4: secrets.add4, traceparent });
    },
    { ...allBuffers, clientTiming: true },
  );
  expect(events.map(({ command, response }) => `${command} ${response}`).join()).toBe(
    "L1 0,L1 0,L1 0,MC 0,L1 0,L1 113,MC 16,MC 22,?? 22,?? 22,L1 0",
  );
  expect(events[2]).toMatchObject({ hasPassword: true, hasCipherCode: true, traceId });
  expect(text(events[2]?.buffers?.format)).toBe("AA.");
  await waitFor(() => rig.spans.filter((span) => span.traceId === traceId).length > calls.length);
  const everything = Buffer.concat([...rig.payloads, ...replies, Buffer.from(rig.nucleus.service.logs())]);
  for (const secret of Object.values(secrets))
    for (const bytes of [Buffer.from(secret), machine.bytes(secret)])
      expect(everything.includes(bytes)).toBe(false);
});

describe("while nobody takes the command log", () => {
  const long = "x".repeat(2048);
  const call = {
    command: "RC",
    formatBuffer: long,
    recordBuffer: long,
    searchBuffer: long,
    valueBuffer: long,
  };
  const dropped = async () => (await rig.metric("inverta_command_log_dropped_total")) ?? 0;

  /** Calls, all of which must succeed, until more have been dropped. */
  async function workUntilDropped(): Promise<void> {
    const users = Array.from({ length: 200 }, () => session());
    const earlier = await dropped();
    await waitFor(
      async () => {
        const replies = await Promise.all(users.map((user) => user.call(call)));
        responses.push(...replies.map(({ response }) => response));
        return (await dropped()) > earlier;
      },
      { intervalMs: 0 },
    );
    responses.push((await users[0]?.call({ file, ...store("K010B010C010") }))?.response);
    responses.push((await users[0]?.call({ command: "ET" }))?.response);
    expect(new Set(responses)).toEqual(new Set([0]));
  }
  const responses: (number | undefined)[] = [];

  test("a frozen hub, whose socket has filled, stops no call", async () => {
    const { hostname: host, port, username: user, password: pass } = new URL(rig.server.url);
    const hub = createConnection({ host, port: Number(port) }).on("error", () => {});
    hub.write(
      `CONNECT ${JSON.stringify({ user, pass, verbose: false })}\r\nSUB inverta.commandlog.1 1\r\nPING\r\n`,
    );
    while (!String(await once(hub, "data")).includes("PONG"));
    hub.pause();
    const users = Array.from({ length: 200 }, () => session());
    const { events, batches } = await rig.collect(async () => {
      for (let round = 0; round < 10; round++) {
        const replies = await Promise.all(users.map((user) => user.call(call)));
        expect(replies.filter(({ response }) => response !== 0)).toEqual([]);
      }
      hub.destroy();
    }, allBuffers);
    expect(events.length + Number(batches.at(-1)?.droppedTotal)).toBe(2000);
  });

  test("a frozen NATS costs only events, and each is delivered or counted", async () => {
    const { events, batches, before, after } = await rig.collect(async () => {
      await rig.server.kill("SIGSTOP");
      await workUntilDropped().finally(() => rig.server.kill("SIGCONT"));
      await waitFor(() => rig.nats.request("inverta.review.demand.1", undefined, { timeout: 500 }));
    }, allBuffers);
    const lost = (batches.at(-1)?.droppedTotal ?? 0n) - (batches[0]?.droppedTotal ?? 0n);
    expect(lost).toBeGreaterThan(0n);
    expect(BigInt(events.length) + lost).toBe(after.userCommands - before.userCommands);
  });

  test("so does a dead one, and demands are heard again when it is back", async () => {
    await rig.server.kill();
    await workUntilDropped();
    await rig.server.restart();
    await waitFor(() => rig.nats.request("inverta.review.demand.1", undefined, { timeout: 500 }));
    const { events, batches } = await rig.collect(() => run(session(), read), allBuffers);
    expect(text(events[0]?.buffers?.record)).toBe("K001C001");
    expect(Number(batches.at(-1)?.droppedTotal)).toBe(await dropped());
  });
});

test("with command logging off, nothing is published, and the metrics still count", async () => {
  await rig.nucleus.service.restart({ INVERTA_COMMAND_LOGGING: "false" });
  const { traceId, traceparent } = newTrace();
  const user = session();
  await waitFor(async () => (await user.call({ ...read, file, traceparent })).response === 0);
  expect(await rig.metric("inverta_commands_total", 'command="L1"', 'response="0"')).toBe(1);
  await rig.nucleus.service.stop();
  await rig.span(traceId, "L1");
  expect(new Set(rig.batches.map(({ nucleus }) => nucleus)).size).toBe(1);
});
