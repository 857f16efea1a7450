import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { connect, consume } from "@inverta/client";
import { connectNats, inboxOf, isNatsRefusal } from "@inverta/events";
import { connectTo } from "@inverta/service/client";
import { jetstreamManager } from "@nats-io/jetstream";
import postgres from "postgres";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { startPlatform, waitFor } from "../support/index.ts";
import { Administrator } from "./rig.ts";

const platform = await startPlatform();
const { home } = platform;
const administrator = new Administrator(platform);
const { access } = administrator;
const subscriptions = administrator.client(SubscriptionService, "cdc");
const owner = connect({ home });
const sql = postgres(platform.endpoints.postgres, { max: 1 });
afterAll(() => Promise.all([owner.close(), sql.end()]));
await administrator.defineFiles(1, 2, 3, 4);

const read = (file: number) => ({ right: Right.READ, database: 1, file });
const writing = [Right.READ, Right.HOLD, Right.UPDATE].map((right) => ({ right }));
const store = (file: number, text: string) => ({
  command: "N1",
  file,
  formatBuffer: "AA.",
  recordBuffer: text.padEnd(8),
});

async function commit(file: number, text: string): Promise<void> {
  const session = owner.session();
  expect([
    (await session.call(store(file, text))).response,
    (await session.call({ command: "ET" })).response,
  ]).toEqual([0, 0]);
}

async function audit(...filters: string[]) {
  const { stdout } = await platform.inverta(["audit", "--json", ...filters]);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

describe("tokens and roles", () => {
  test("the commands make a token that is shown once, stored hashed, and used from INVERTA_TOKEN", async () => {
    await platform.inverta(["role", "create", "clerk", "read,update:1/1,2", "operate"]);
    const token = (
      await platform.inverta(["token", "create", "clerk", "--role", "clerk", "--expires", "2d"])
    ).stdout.trim();
    await platform.inverta(["role", "revoke", "clerk", "update:1/2"]);
    const env = { INVERTA_TOKEN: token };
    expect((await platform.inverta(["token", "whoami"], { env })).stdout).toMatch(
      /clerk +operate read,update:1\/1 read:1\/2\n/,
    );
    expect(await platform.inverta(["token", "list"], { env })).toEqual({
      code: 1,
      stdout: "",
      stderr: "inverta: the token clerk lacks the right to administer\n",
    });

    const stored = await Promise.all([
      sql`select * from inverta.tokens`,
      sql`select * from inverta.audit_entries`,
    ]);
    const logs = readdirSync(join(home, "logs")).map((name) =>
      readFileSync(join(home, "logs", name), "utf8"),
    );
    expect(token).toMatch(/^inv_[\da-f]{48}$/);
    expect(JSON.stringify([stored, logs])).not.toContain(token.slice(4));
  });

  test.each([
    [() => access.createToken({ name: "Ops", roles: ["reader"] }), /cannot name a token/],
    [() => access.createToken({ name: "platform", roles: ["reader"] }), /reserved/],
    [() => access.createToken({ name: "clerk", roles: ["reader"] }), /a token clerk already/],
    [() => access.createToken({ name: "new", roles: ["raeder"] }), /no role "raeder"/],
    [
      () => access.createToken({ name: "new", roles: ["reader"], expireTime: timestampFromMs(1) }),
      /has passed/,
    ],
    [() => access.createRole({ name: "reader" }), /a role reader already/],
    [
      () => access.createRole({ name: "new", grants: [{ right: Right.ADMINISTER, database: 2 }] }),
      /takes no database/,
    ],
    [
      () => access.createRole({ name: "new", grants: [{ right: Right.READ, file: 2 }] }),
      /needs its database/,
    ],
    [
      () => access.changeRole({ name: "clerk", remove: [read(0)] }),
      /no grant of exactly "read on all files of database 1"/,
    ],
    [() => access.changeRole({ name: "writer", add: [read(1)] }), /built in/],
    [() => access.deleteRole({ name: "clerk" }), /tokens still have the role clerk/],
    [() => access.revokeToken({ name: "new" }), /no token new/],
  ])("mistake %# is explained", (call, message) => expect(call()).rejects.toThrow(message));

  test("without a token, direct calls get response 200 and the record API a refusal", async () => {
    await using client = connect({ address: platform.endpoints.grpc, token: "" });
    expect(await client.session().call(store(1, "A"))).toMatchObject({
      response: 200,
      message: expect.stringContaining("INVERTA_TOKEN"),
    });
    await expect(client.session().file(1).read(1)).rejects.toMatchObject({ code: "refused", response: 200 });
  });

  test("a session belongs to its token, and a revocation backs out those on streams and the unary ones", async () => {
    const [token, other] = [
      await administrator.token("leaver", ...writing),
      await administrator.token("other", ...writing),
    ];
    await commit(1, "FIRST");
    await commit(1, "SECOND");
    const hold = (isn: number) => ({ command: "HI", option1: "R", file: 1, isn });
    await using client = connect({ home, token });
    const session = client.session();
    expect((await session.call(hold(1))).response).toBe(0);
    const unary = (as: string) => connectTo(DirectCallService, platform.endpoints.grpc, as);
    const { session: id } = await unary(token).call({
      call: { controlBlock: { command: "HI", file: 1, isn: 2n } },
    });
    await expect(
      unary(other).call({ session: id, call: { controlBlock: { command: "BT" } } }),
    ).rejects.toMatchObject({ code: Code.PermissionDenied });
    await using rival = owner.session();
    expect([(await rival.call(hold(1))).response, (await rival.call(hold(2))).response]).toEqual([145, 145]);

    await access.revokeToken({ name: "leaver" });
    for (const isn of [1, 2])
      await waitFor(async () => (await rival.call(hold(isn))).response === 0, { timeoutMs: 5000 });
    await waitFor(async () => (await session.call({ command: "ET" })).response === 200, { timeoutMs: 5000 });
  });

  test.each([
    ["a lost right", Code.PermissionDenied, (name: string) => access.changeRole({ name, remove: [read(1)] })],
    ["a revocation", Code.Unauthenticated, (name: string) => access.revokeToken({ name })],
    [
      "an expiry",
      Code.Unauthenticated,
      (name: string) =>
        access.changeToken({
          name,
          expiry: { case: "expireTime", value: timestampFromMs(Date.now() + 1500) },
        }),
    ],
  ])(
    "%s ends a stream that is waiting, and the loss of another right does not",
    async (label, code, take) => {
      const name = label.replaceAll(" ", "-");
      const plog = administrator.client(
        PlogService,
        "plog",
        await administrator.token(name, read(1), read(2), read(3)),
      );
      const pages = plog
        .printLog({ range: { database: 1, follow: true }, filter: { files: [1], contents: true } })
        [Symbol.asyncIterator]();
      const until = async (text: string): Promise<void> => {
        while (!(await pages.next()).value.items.some(({ afterJson }) => afterJson.includes(text)));
      };
      await until("FIRST");
      await access.changeRole({ name, remove: [read(2)] });
      await commit(1, name.slice(0, 8));
      await until(name.slice(0, 8));
      const ending = expect(until("never")).rejects.toMatchObject({ code });
      await take(name);
      await ending;
    },
  );
});

describe("change events", async () => {
  await subscriptions.subscribe({ name: "mine", database: 1, files: [3] });
  await subscriptions.subscribe({ name: "theirs", database: 1, files: [3, 4] });
  const token = await administrator.token("consumer", read(3));
  const first = (subscription: string, as = token) => {
    const consumer = consume({ subscription, name: "test", home, token: as });
    onTestFinished(() => consumer.close());
    return consumer[Symbol.asyncIterator]();
  };
  const connectAs = async (as: string | undefined) => {
    const connection = await connectNats(platform.endpoints.nats, { token: as });
    onTestFinished(() => connection.close());
    return { connection, manager: await jetstreamManager(connection) };
  };

  test("the library, cdc tail and a plain client read with a token what it may, and nothing else", async () => {
    await commit(3, "EVENT");
    const { value } = await first("mine").next();
    expect(value.changes).toMatchObject([{ after: { AA: "EVENT" } }]);
    await value.acknowledge();
    await expect(first("theirs").next()).rejects.toMatchObject({ code: "refused" });
    await expect(first("mine", "wrong").next()).rejects.toMatchObject({ code: "refused" });

    const env = { INVERTA_TOKEN: token };
    const tail = (name: string) =>
      platform.inverta(["cdc", "tail", name, "--db", "1", "--from", "start", "--count", "1"], { env });
    expect((await tail("mine")).stdout).toContain("EVENT");
    expect(await tail("theirs")).toMatchObject({ code: 1, stdout: "" });

    const example = readFileSync(resolve(import.meta.dirname, "../../examples/nats/read-changes.js"), "utf8");
    const url = `nats://${new URL(platform.endpoints.nats).host}`;
    const args = ["--input-type=module", "--eval", example, "example", url, "mine", "1"];
    const run = await promisify(execFile)(process.execPath, args, { cwd: import.meta.dirname, env });
    expect(run.stdout).toContain("EVENT");
  });

  test("a token can publish no event, change no stream and listen to nobody else", async () => {
    const { connection, manager } = await connectAs(token);
    for (const subject of [
      "inverta.cdc.mine.1.3",
      "inverta.bookmarks.theirs.test",
      "$JS.API.STREAM.PURGE.INVERTA_CDC_mine",
      "$JS.API.STREAM.CREATE.COPY",
      "$JS.API.STREAM.MSG.GET.INVERTA_CDC_theirs",
      "$JS.API.CONSUMER.CREATE.INVERTA_CDC_theirs",
    ])
      await expect(connection.request(subject, "{}"), subject).rejects.toSatisfy(isNatsRefusal);
    for (const subject of [">", "inverta.cdc.>", "_INBOX.>", `${inboxOf("other")}.>`])
      expect(isNatsRefusal(await connection.subscribe(subject).closed), subject).toBe(true);
    await expect(
      manager.consumers.add("INVERTA_CDC_mine", { deliver_subject: "inverta.cdc.theirs.1.3" }),
    ).rejects.toThrow(/only pull consumers/);
  });

  test("replies to a token's requests cannot be sent into another subscription", async () => {
    await first("theirs", platform.token).next();
    const [reader, platformUser] = [await connectAs(token), await connectAs(undefined)];
    const ends = () =>
      Promise.all(
        ["CDC", "BOOKMARKS"].map(
          async (kind) => (await platformUser.manager.streams.info(`INVERTA_${kind}_theirs`)).state.last_seq,
        ),
      );
    const before = await ends();
    for (const reply of ["inverta.cdc.theirs.1.3", "inverta.bookmarks.theirs.test"]) {
      const { name } = await reader.manager.consumers.add("INVERTA_CDC_mine", {});
      reader.connection.publish("$JS.API.STREAM.INFO.INVERTA_CDC_mine", "", { reply });
      reader.connection.publish(`$JS.API.CONSUMER.MSG.NEXT.INVERTA_CDC_mine.${name}`, "1", { reply });
      reader.connection.publish("inverta.bookmarks.mine.other", "{}", { reply });
      await reader.manager.consumers.info("INVERTA_CDC_mine", name);
    }
    expect(await ends()).toEqual(before);
  });

  test("a reader is cut off before a file that it may not read joins its subscription, and stays so", async () => {
    await subscriptions.subscribe({ name: "growing", database: 1, files: [3], initialState: true });
    const transactions = first("growing");
    await transactions.next();
    const seen: number[] = [];
    const ending = expect(async () => {
      for (;;) seen.push(...(await transactions.next()).value.changes.map(({ file }) => file));
    }).rejects.toMatchObject({ code: "refused" });
    await subscriptions.changeSubscription({ name: "growing", addFiles: [4] });
    await commit(4, "HIDDEN");
    await ending;
    expect(seen).not.toContain(4);
    await subscriptions.changeSubscription({ name: "growing", removeFiles: [4] });
    await expect(first("growing").next()).rejects.toMatchObject({ code: "refused" });
  });

  test("a pull that was waiting brings nothing once the right is gone", async () => {
    await subscriptions.subscribe({ name: "brief", database: 1, files: [4] });
    const { connection, manager } = await connectAs(await administrator.token("brief", read(4)));
    const { name } = await manager.consumers.add("INVERTA_CDC_brief", {});
    const deliveries = connection.subscribe(`${connection.options.inboxPrefix}.pull`);
    connection.publish(`$JS.API.CONSUMER.MSG.NEXT.INVERTA_CDC_brief.${name}`, "100", {
      reply: deliveries.getSubject(),
    });
    await commit(4, "SEEN");
    await waitFor(() => deliveries.getReceived() === 1);

    await access.changeRole({ name: "brief", remove: [read(4)] });
    await waitFor(() => manager.streams.info("INVERTA_CDC_brief").then(() => false, isNatsRefusal));
    await commit(4, "UNSEEN");
    const transactions = first("brief", platform.token);
    await transactions.next();
    expect((await transactions.next()).value.changes).toMatchObject([{ after: { AA: "UNSEEN" } }]);
    await connection.flush();
    expect(deliveries.getReceived()).toBe(1);
  });

  test("a reader outlasts a killed cdc, and not its revocation", async () => {
    const transactions = first("mine");
    const next = transactions.next();
    await waitFor(async () => (await subscriptions.getSubscription({ name: "mine" })).stream);
    process.kill(platform.service("cdc").pid ?? Number.NaN, "SIGKILL");
    await commit(3, "LATER");
    expect((await next).value.changes).toMatchObject([{ after: { AA: "LATER" } }]);
    const ending = expect(transactions.next()).rejects.toMatchObject({ code: "refused" });
    await access.revokeToken({ name: "consumer" });
    await ending;
  });

  test("a reader that starts while cdc is down waits for it", async () => {
    await subscriptions.subscribe({ name: "patient", database: 1, files: [4] });
    const own = await administrator.token("patient", read(4));
    process.kill(platform.service("cdc").pid ?? Number.NaN, "SIGKILL");
    const next = first("patient", own).next();
    await commit(4, "EARLY");
    expect((await next).value.changes).toMatchObject([{ after: { AA: "EARLY" } }]);
  });
});

describe("the audit trail", () => {
  test("has who did what from where, with its trace, and no secret, look-up or routine call", async () => {
    const token = (await access.createToken({ name: "dba", roles: ["administrator"] })).secret;
    const traceId = "ab".repeat(16);
    const env = { INVERTA_TOKEN: token, TRACEPARENT: `00-${traceId}-${"cd".repeat(8)}-01` };
    await platform.inverta(["load", "--file", "2", "-"], { env, input: '{"AA":"PRIVATE"}\n' });
    await platform.inverta(["unload", "--file", "9"], { env });
    const targets = administrator.client(TargetService, "cdc", token);
    await targets.addTarget({
      name: "copy",
      database: 1,
      files: [2],
      url: platform.endpoints.postgres,
      schema: "copy",
    });
    await targets.listTargets({});

    const who = { user: "dba", address: "127.0.0.1", db: 1 };
    expect(await audit("--user", "dba", "--since", "1h")).toMatchObject([
      {
        ...who,
        service: "cdc",
        request: { name: "copy", url: "[redacted]" },
        outcome: "done",
        traceId: null,
      },
      {
        ...who,
        method: "inverta.utilities.v1.UtilitiesService/Unload",
        outcome: "failed",
        detail: "NOT_FOUND",
      },
      { ...who, method: "inverta.utilities.v1.UtilitiesService/Load", outcome: "done", traceId },
    ]);
    const all = await audit();
    expect(all.filter(({ method }) => /LockFile|SwitchGeneration|ReadLog/.test(method))).toEqual([]);
    const { password } = new URL(platform.endpoints.postgres);
    expect(JSON.stringify([all, await sql`select * from inverta.targets`])).not.toMatch(
      new RegExp(`PRIVATE|${password}`),
    );
    expect(await audit("--outcome", "refused", "--method", "listtokens")).toMatchObject([
      { user: "clerk", detail: "the token clerk lacks the right to administer" },
    ]);
  });

  test("is listed whole across pages, and pruned by its retention", async () => {
    await sql`
      insert into inverta.audit_entries
      select gen_random_uuid(), now() - make_interval(days => 10 + n % 2 * 20), null, 'old', '', '', '', null, '{}', 'done', n, ''
      from generate_series(1, 1200) n`;
    expect(new Set((await audit("--user", "old")).map(({ detail }) => detail)).size).toBe(1200);
    expect((await platform.inverta(["audit", "retention", "--days", "20"])).code).toBe(2);
    await platform.inverta(["audit", "retention", "--days", "20", "--yes"]);
    expect(await audit("--user", "old")).toHaveLength(600);
  });
});
