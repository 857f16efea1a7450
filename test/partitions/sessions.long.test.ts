import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { ClientService } from "@inverta/api/gateway/v1/client";
import { connect } from "@inverta/client";
import { generateToken, hashToken } from "@inverta/service";
import { connectTo } from "@inverta/service/client";
import { beforeAll, describe, expect, test } from "vitest";
import { intel } from "../compat/raw-caller.ts";
import { AdatcpClient } from "../gateway/adatcp-client.ts";
import { startGateway } from "../gateway/rig.ts";
import { waitFor } from "../support/index.ts";
import { track } from "../support/resources.ts";
import { asks, counts, fdt, isn, stageOf, store } from "./play.ts";
import { type RealFile, type Rig, startRig } from "./rig.ts";

let rig: Rig;
let files: RealFile[];
beforeAll(async () => {
  rig = await startRig(2);
  files = await Promise.all([1, 2, 2].map((database) => rig.defineFile(database, fdt)));
  for (const [index, file] of files.entries())
    await stageOf(rig, file).play([store(`${index}A`), store(`${index}B`), ["ET"]]);
});

const to = ({ database, file }) => ({ targetDatabase: database, targetFile: file });
const activate = (...put) => rig.translation.changeRules({ put, activate: true });
const reaches = (index, command = "L1") => [command, { isn: 1, fb: "AA." }, { rb: `${index}A` }];

function clientOf(options, { callAddress, token } = rig.gateway.service) {
  const client = connect({ address: callAddress, token, ...options });
  track({ stop: () => client.close() });
  return client;
}

describe("translation", () => {
  test("a rule leads to a real or a partitioned file, or a whole database to another", async () => {
    const partitioned = await rig.definePartitioned(fdt, ["MM", undefined]);
    await activate(
      { database: 40, file: 5, ...to(files[1]) },
      { database: 40, file: 6, ...to(partitioned) },
      { database: 41, targetDatabase: 2 },
    );
    await stageOf(rig, { database: 40, file: 5 }, rig.first.client).play([
      ["OP", { rb: "UPD=5,6." }],
      reaches(1),
      ["N1", { file: 6, fb: "AA.", rb: "ZZ" }, { isn: isn(2, 1) }],
      ["L1", { file: 7, isn: 1 }, { rsp: 17 }],
      ["L1", { db: 41, file: files[2].file, isn: 1, fb: "AA." }, { rb: "2A" }],
      ["CL"],
    ]);
    await stageOf(rig, partitioned).play([counts(1)]);
    expect(await rig.routed.session({ database: 40 }).file(5).read(2)).toMatchObject({ AA: "1B" });
    const { callAddress, token } = rig.gateway.service;
    const raw = intel.acb("L1", { db: 40, file: 5, isn: 1, fb: "AA.", rbl: 2 });
    const { reply } = await connectTo(DirectCallService, callAddress, token).call({ call: { raw } });
    expect(Buffer.from(reply.raw.recordBuffer).toString()).toBe("1A");
    expect(Buffer.from(reply.raw.controlBlock).subarray(8, 10)).toEqual(raw.controlBlock.subarray(8, 10));
  });

  test("category, pages, priority and mandatory rules decide, and a session may set a target", async () => {
    const source = { database: 42, file: 1 };
    await activate(
      { ...source, ...to(files[0]) },
      { ...source, ...to(files[1]), category: "TEST" },
      { ...source, ...to(files[2]), page: "NIGHT", priority: 5 },
      { ...source, ...to(files[0]), page: "MANDATORY", category: "AUDIT", mandatory: true },
    );
    const [second, third] = [1, 2].map((index) => `TRTARG=2/${files[index].file}.`);
    await stageOf(rig, source).play([
      reaches(0),
      asks("CATEGORY=TEST.", "CATEGORY=TEST."),
      reaches(1),
      reaches(0, "V L1"),
      asks("PAGE=DEFAULT+NIGHT.", "PAGE=DEFAULT+NIGHT."),
      asks("TRTARG.", third),
      asks(second, second),
      reaches(1, "L4"),
      ["VI", { fb: "TRTARG=X." }, { rsp: 249, sub: 1007 }],
      ["BT"],
      asks("CATEGORY=AUDIT.", "CATEGORY=AUDIT."),
      reaches(0),
      ["VI", { fb: third }, { rsp: 249, sub: 1007 }],
    ]);
  });

  test("a generation counts once it is active, and open sequences and transactions end under the old one", async () => {
    const source = { database: 1, file: files[0].file };
    const stage = stageOf(rig, source);
    const next = (rb, rsp = 0) => ["V L3", { cid: "SEQ", fb: "AA." }, { rb, rsp }];
    await stage.play([reaches(0, "L4"), ["V L3", { cid: "SEQ", add1: "AA", fb: "AA." }, { rb: "0A" }]]);
    const { generation } = await rig.translation.changeRules({
      put: [{ ...source, ...to(files[1]), commandsMax: 3 }],
    });
    await stage.play([reaches(0, "W L1")]);
    await rig.translation.activateGeneration({ generation });
    await stage.play([
      reaches(0),
      next("0B"),
      reaches(0, "V L1"),
      next("", 3),
      reaches(1, "V L1"),
      ["BT"],
      reaches(1),
      reaches(1),
      reaches(1),
      ["L1", {}, { rsp: 249, sub: 129 }],
    ]);
    await stageOf(rig, source, rig.first.client).play([reaches(0)]);
    await rig.translation.activateGeneration({ generation: generation - 1 });
    await stage.play([reaches(0)]);
    await rig.translation.changeRules({ remove: [source], activate: true });
  });

  test("a faulty change makes no generation", async () => {
    const { generations } = await rig.translation.listGenerations({});
    for (const [request, message] of [
      [{ put: [{ database: 43, targetDatabase: 99 }] }, "no database 99"],
      [{ put: [{ database: 43, ...to(files[0]) }] }, "cannot name a target file"],
      [{ put: [{ database: 43, targetDatabase: 1, page: "two words" }] }, "a page's name"],
      [{ remove: [{ database: 43 }] }, "has no rule for all files of database 43"],
    ])
      await expect(rig.translation.changeRules(request)).rejects.toThrow(message);
    await expect(rig.translation.activateGeneration({ generation: 999 })).rejects.toThrow(
      "no generation 999",
    );
    expect((await rig.translation.listGenerations({})).generations).toEqual(generations);
  });
});

describe("client profiles", () => {
  const put = (profile) => rig.clients.putClientProfile({ profile });
  const job = (name, file = files[0]) => stageOf(rig, file, clientOf({ names: { job: name } }));

  test("the exact name comes first, then the closest pattern, and a session may choose", async () => {
    for (const [pattern, category] of [
      ["PAY*", "ANY"],
      ["PAY**1", "ONE"],
      ["PAYR*", "ROLL"],
      ["PAYROLL", "EXACT"],
    ])
      await put({ job: pattern, category });
    for (const [name, category] of [
      ["PAY", "ANY"],
      ["PAYXX1", "ONE"],
      ["PAYXX12", "ANY"],
      ["PAYRUN", "ROLL"],
      ["PAYROLL", "EXACT"],
      ["REPAY", ""],
    ])
      await job(name).play([asks("CATEGORY.", `CATEGORY=${category}.`)]);
    await job("OTHER").play([asks("PROFILE=PAYRUN.", "PROFILE=PAYR*."), asks("CATEGORY.", "CATEGORY=ROLL.")]);
    const client = await AdatcpClient.dial(rig.gateway.adatcp);
    client.id = (await client.exchange(client.connectFrame("PAYROLL"))).subarray(16, 32);
    expect(
      await client.call("VI", {}, [
        { type: "F", data: "CATEGORY." },
        { type: "R", size: 40 },
      ]),
    ).toMatchObject({ rb: "CATEGORY=EXACT." });
  });

  test("a call is repeated as often as its rule says, and captured without its values", async () => {
    await put({
      job: "RETRY",
      retries: [
        { response: 145, subcode: 2, count: 1000, delayMs: 20, file: files[0].file },
        { response: 113, count: 2 },
      ],
      captureFailures: true,
    });
    const stage = job("RETRY");
    const holder = stageOf(rig, files[0], rig.first.client);
    await holder.play([["HI", { isn: 1 }]]);
    const reading = stage.call("L4", { isn: 1, op1: "R", fb: "AA." });
    await waitFor(async () =>
      (await rig.clients.listSessions({})).sessions.some((each) => each.job === "RETRY" && each.running),
    );
    await holder.play([["BT"]]);
    expect(await reading).toMatchObject({ rsp: 0, rb: "0A" });
    await stage.play([
      ["BT"],
      ["A1", { isn: 9, op1: "H", fb: "AB.", rb: "Q!" }, { rsp: 113 }],
      ["L3", { cid: "SEQ", add1: "AB", fb: "AA." }, { rsp: 3 }],
    ]);
    const { captures } = await rig.clients.listCaptures({});
    expect(captures).toMatchObject([
      { job: "RETRY", command: "A1", isn: 9n, formatBuffer: "AB.", response: 113 },
    ]);
    expect(Object.values(captures[0]).map(String).join()).not.toContain("Q!");
    await expect(put({ job: "RETRY", retries: [{ response: 149, count: 1 }] })).rejects.toThrow(
      "must not be repeated",
    );
  });

  test.each(["inactivitySeconds", "transactionSeconds"])(
    "past its %s a session is backed out, and told once",
    async (limit) => {
      await put({ job: limit, [limit]: 2 });
      const stage = job(limit, files[1]);
      await stage.play([["A1", { isn: 1, op1: "H", fb: "AA.", rb: "XX" }]]);
      await stageOf(rig, files[1]).play([reaches(1, "L4"), ["BT"]]);
      await stage.play([["ET", {}, { rsp: 9, sub: 79 }], reaches(1)]);
    },
  );
});

test("each gateway lists the sessions of all, and follows changes made through another", async () => {
  const other = await startGateway(rig.first);
  const { address, token } = other.service;
  await activate({ database: 44, file: 1, ...to(files[2]) });
  await stageOf(rig, { database: 44, file: 1 }, clientOf({ names: { job: "THERE" } }, other.service)).play([
    reaches(2, "L4"),
  ]);
  await stageOf(rig, files[0], clientOf({ names: { job: "HERE" } })).play([reaches(0)]);
  for (const api of [rig.clients, connectTo(ClientService, address, token)]) {
    const { sessions, unreachable } = await api.listSessions({});
    expect(unreachable).toEqual([]);
    expect(sessions.filter(({ job }) => job === "THERE")).toMatchObject([
      { gateway: address, transport: "gRPC", calls: 1n, openDatabases: [2] },
    ]);
    expect(sessions.filter(({ job }) => job === "HERE")).toMatchObject([
      { gateway: rig.gateway.service.address, openDatabases: [] },
    ]);
  }
  await other.service.stop();
  await stageOf(rig, files[2]).play([reaches(2, "L4"), ["BT"]]);
});

test("a unary caller keeps its session at the gateway while there is something to remember", async () => {
  const { callAddress, token } = rig.gateway.service;
  const api = connectTo(DirectCallService, callAddress, token);
  const call = (command, session = "") =>
    api.call({ session, call: { controlBlock: { command, ...files[1], isn: 1n } } });
  const { session } = await call("HI");
  expect(session).not.toBe("");
  expect(await call("BT", session)).toMatchObject({ session: "", reply: { controlBlock: { response: 0 } } });
  expect((await call("ET", session)).reply.controlBlock.response).toBe(9);
});

test("a token has through the gateway the rights that it has on the partitions, until it is revoked", async () => {
  const file = await rig.definePartitioned(fdt, ["MM", undefined]);
  const { access } = rig.first.catalog;
  const token = generateToken();
  await access.change((inside) =>
    inside.saveRole({
      name: "half",
      grants: [
        { right: "update", ...file.parts[0] },
        { right: "read", ...file.parts[0] },
      ],
    }),
  );
  await access.change((inside) =>
    inside.createToken({ name: "half", hash: hashToken(token), roles: ["half"], createdBy: "test" }),
  );
  const stage = stageOf(rig, file, clientOf({ token }));
  await stage.play([store("AA"), store("ZZ", { rsp: 200 }), ["S1", { sb: "AC.", vb: "00" }, { rsp: 200 }]]);
  await access.change((inside) => inside.updateToken("half", { revokedAt: new Date() }));
  await waitFor(async () => (await stageOf(rig, file).call("S1", { sb: "AC.", vb: "00" })).isq === 0);
  await waitFor(async () => (await stage.call("LF")).rsp === 200);
});

test.each(["N1", "OP"])(
  "a session whose gateway was lost is told, even by an %s for a database that it had not used",
  async (command) => {
    const stage = stageOf(rig, files[0], clientOf({}));
    await stage.play([store("XX")]);
    await rig.gateway.service.kill();
    await rig.gateway.service.restart();
    const elsewhere = { db: 2, file: files[1].file, fb: "AA.", rb: command === "OP" ? "." : "XX" };
    await stage.play([[command, elsewhere, { rsp: 9 }], ["ET"]]);
  },
);

test("the client library's transaction covers its direct calls to other databases behind the gateway", async () => {
  const { callAddress, token } = rig.first.service;
  await using client = connect({ address: callAddress, token, gateway: true });
  await using session = client.session({ userId: "SPANS" });
  const store = (recordBuffer, target = files[2]) =>
    session.call({ command: "N1", ...target, formatBuffer: "AA.", recordBuffer });
  await expect(
    session.transaction(() => store("NO").then(() => Promise.reject(new Error("withdrawn")))),
  ).rejects.toThrow("withdrawn");
  const withUnknown = async () => {
    await store("NE");
    expect(await store("NE", { database: 99, file: 1 })).toMatchObject({ response: 148 });
  };
  await expect(session.transaction(withUnknown)).rejects.toThrow();
  expect(await store("OK")).toMatchObject({ response: 9 });
  expect(await session.transaction(() => store("OK"))).toMatchObject({ response: 0 });
  session.abandon();
  await stageOf(rig, files[2]).play([["S4", { sb: "AA.", vb: "OK" }, { isq: 1 }], counts(3), ["BT"]]);
});
