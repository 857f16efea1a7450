import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@inverta/client";
import { connectNats } from "@inverta/events";
import { jetstreamManager } from "@nats-io/jetstream";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startPlatform, type TestPlatform, temporaryFolder, waitFor } from "../support/index.ts";

// Each test runs many commands, which a busy machine makes several times as slow.
vi.setConfig({ testTimeout: 300_000 });

let platform: TestPlatform;
const folder = temporaryFolder();

async function run(line, options = {}) {
  const { code, stdout, stderr } = await platform.inverta(line.split(" "), options);
  expect(code, `${line}: ${stderr}`).toBe(0);
  return stdout;
}
const json = async (line) => JSON.parse(await run(`${line} --json`));
const refusal = async (line, options = {}) => (await platform.inverta(line.split(" "), options)).stderr;

function written(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function storer() {
  const client = connect({ address: platform.endpoints.grpc, token: platform.token });
  onTestFinished(() => client.close());
  const session = client.session({ names: { job: "BATCH" } });
  return async (command, recordBuffer = "") =>
    (await session.call({ command, file: 1, formatBuffer: "AA.", recordBuffer })).response;
}

beforeAll(async () => {
  // A lease that lapsed on a busy machine would give 148, and back transactions out. A cancel waits it out.
  platform = await startPlatform({ INVERTA_LEASE_MS: "10000" });
  await run(`file define --file 1 --name ONE --fdt ${written("one.fdt", "1,AA,2,A,DE\n1,AB,12,A")}`);
});

test("an operator finds a user, stops it, and locks the file and the database against utilities", async () => {
  const call = storer();
  await call("N1", "S1");
  expect(await run("users --holding")).toMatch(/BATCH .* 1:UPD .* N1 +idle/);
  expect(await refusal("users stop --job BATCH")).toMatch(/Stop 1 session .* --yes/);
  expect(await json("users stop --job BATCH --yes")).toMatchObject({ stopped: 1, backedOut: 1 });
  expect(await call("ET")).toBe(9);
  expect(await run("statistics")).toMatch(/N1 +1 .*hold queue/s);

  await run("locks set --file 1 --against all");
  expect(await refusal("unload --file 1")).toMatch(/locked file 1/);
  expect(await json("locks release --all")).toMatchObject({ released: [1] });
  await run("parameters set READONLY=YES");
  expect(await refusal(`load --file 1 ${written("one.jsonl", '{"AA":"L1"}')}`)).toMatch(/read-only/);
  await run("parameters set READONLY=default");
  const { position } = await json("transactions sync");
  await waitFor(async () =>
    (await run("log checkpoints")).match(new RegExp(`${position} .*SYNC .*suspended`)),
  );
});

test("an orderly end waits for the open transaction, and the others lose it", async () => {
  let call = storer();
  await call("N1", "E1");
  const ending = run("nucleus end --yes");
  const other = storer();
  await waitFor(async () => (await other("RC")) === 148);
  expect(await call("ET")).toBe(0);
  await ending;

  await run("down");
  await run("up --detach --ports auto");
  platform.endpoints = platform.status().endpoints;
  expect(platform.service("nucleus").state).toBe("ended");
  expect(await refusal("unload --file 1")).toMatch(/was ended; "inverta nucleus start"/);
  for (const way of ["halt", "cancel"]) {
    await run("nucleus start");
    call = storer();
    expect([await call("N1", way), await call("ET"), await call("N1", "XX")]).toEqual([0, 0, 0]);
    expect(await json(`nucleus ${way} --yes`)).toMatchObject({ state: "ended", backedOut: 1 });
  }
  await run("nucleus start");
  expect((await run("unload --file 1")).match(/(?<="AA":")../g)).toEqual(["E1", "ha", "ca"]);
});

test("a ciphered, protected file goes through the utilities, and its secrets show nowhere", async () => {
  const env = { INVERTA_CIPHER_CODE: "73514628" };
  const record = '{"ISN":1,"AA":"K1","AB":"CONFIDENTIAL"}\n';
  const input = written("two.jsonl", record);
  await run(`file define --file 2 --name TWO --fdt ${join(folder, "one.fdt")} --ciphered`, { env });
  expect(await refusal(`load --file 2 ${input}`)).toMatch(/needs its cipher code/);
  await run(`load --file 2 ${input}`, { env });
  expect(await refusal("unload --file 2", { env: { INVERTA_CIPHER_CODE: "1" } })).toMatch(
    /not the cipher code/,
  );
  expect(await refusal("file invert --file 2 AB")).toMatch(/ciphered/);
  await run("file reinvert --file 2");
  await run("protect --file 2 --read 3 --field AB=5/5");
  const secret = (await run("password set clerk")).trim();
  await run("password permit clerk --file 2 --read 5 --read-if AA. --read-values K1");

  await run(`save ${join(folder, "save")}`);
  await run(`restore ${join(folder, "save")} --db 2`);
  await run("verify --db 2");
  await run(`export --file 2 ${join(folder, "export")}`);
  await run(`import ${join(folder, "export")} --file 2 --as 3`);
  expect(await run("unload --file 3", { env })).toBe(record);
  const read = { cmd: "L1", db: 2, file: 2, isn: 1, fb: "AB.", add4: env.INVERTA_CIPHER_CODE };
  const replies = await run("call", {
    input: [read, { ...read, add3: secret }].map((call) => JSON.stringify(call)).join("\n"),
  });
  expect(
    replies
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([{ rsp: 201 }, { rsp: 0, rb: "CONFIDENTIAL" }]);

  const reader = { env: { INVERTA_TOKEN: (await json("token create app --role reader")).token } };
  await run("unload --file 1", reader);
  expect(await refusal("unload --file 2", { env: { ...env, ...reader.env } })).toMatch(/lacks the right/);
  const seen =
    (await run("audit --json")) +
    (await run("logs")) +
    (await run("password list --json")) +
    (await run("job list --json"));
  for (const text of [secret, env.INVERTA_CIPHER_CODE, "CONFIDENTIAL"]) expect(seen).not.toContain(text);
});

test("a token's rights hold for each file that a direct call reaches", async () => {
  await run(`file define --file 4 --name FOUR --fdt ${join(folder, "one.fdt")}`);
  await run("role create app read:1/1,4 hold:1/4");
  const env = { INVERTA_TOKEN: (await json("token create limited --role app")).token };
  const calls = [
    [{ cmd: "L1", file: 1, isn: 1, op2: "I" }, 0],
    [{ cmd: "L4", file: 1, isn: 1 }, 200],
    [{ cmd: "HI", file: 4, isn: 1 }, 0],
    [{ cmd: "N1", file: 4, rb: "XX" }, 200],
    [{ cmd: "LF", file: 3 }, 200],
    [{ cmd: "S1", file: 1, sb: "(1,AA,3,AA)/3/AA.", vb: "K1" }, 200],
    [{ cmd: "C5", rb: "NOTE" }, 200],
    [{ cmd: "ET" }, 0],
    [{ cmd: "OP", rb: "EXF=1." }, 200],
  ];
  const input = calls.map(([call]) => JSON.stringify({ fb: "AA.", ...call })).join("\n");
  const replies = (await run("call", { input, env })).trim().split("\n");
  expect(replies.map((line) => JSON.parse(line).rsp)).toEqual(calls.map(([, response]) => response));
});

test("what takes only the anchor of an expanded file says so", async () => {
  for (const file of [5, 6])
    await run(
      `file define --file ${file} --name PART${file} --fdt ${join(folder, "one.fdt")} --anchor 5 --min-isn ${file}0 --max-isn ${file}9`,
    );
  for (const line of [
    `export --file 5 ${join(folder, "part")}`,
    `post run --file 5 --mode all --format csv --out ${join(folder, "out")}`,
  ])
    expect(await refusal(line)).toMatch(/other members are left out: 6/);
});

test("a stream whose subscription went with the catalog can be deleted, and its name used again", async () => {
  await run("cdc subscribe lost --file 1");
  expect(await refusal("cdc unsubscribe lost --stray --yes")).toMatch(/not stray/);
  const connection = await connectNats(platform.endpoints.nats);
  onTestFinished(() => connection.close());
  await (await jetstreamManager(connection)).streams.add({
    name: "INVERTA_CDC_old",
    subjects: ["inverta.cdc.old.>"],
  });
  expect(await refusal("cdc subscribe old --file 1")).toMatch(/unsubscribe --stray/);
  await run("cdc unsubscribe old --stray --yes");
  await run("cdc subscribe old --file 1");
});
