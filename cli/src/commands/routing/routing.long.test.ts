import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPlatform, type TestPlatform, waitFor } from "@inverta/test/support";
import { beforeAll, expect, test } from "vitest";

let platform: TestPlatform;

const run = (line, input = "") => platform.inverta(line.split(" "), { input });
async function output(line, input) {
  const { code, stdout, stderr } = await run(line, input);
  expect(code, stderr).toBe(0);
  return stdout;
}
const json = async (line) => JSON.parse(await output(`${line} --json`));
const calls = async (options, ...lines) =>
  (await output(`call ${options}`, lines.map((line) => JSON.stringify(line)).join("\n")))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

beforeAll(async () => {
  platform = await startPlatform();
  const fdt = join(platform.home, "keys.fdt");
  writeFileSync(fdt, "1,AA,3,A,DE,UQ\n");
  await output("db create --db 2");
  await Promise.all([1, 2].map((db) => output(`file define --db ${db} --file 20 --name KEYS --fdt ${fdt}`)));
});

test("a partitioned file is defined, called, traced, translated to and dropped", {
  timeout: 180_000,
}, async () => {
  const define = "partition define --db 10 --file 20 --field AA";
  expect(await run(`${define} --part Z=1/20 --part M=2/20`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("overlap"),
  });
  expect(await run(`${define} --part M=1`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("DB/FILE"),
  });
  await output(`${define} --part M==1/20 --part *=2/20`);
  expect(await run("db create --db 10")).toMatchObject({ code: 1 });

  const trace = "4bf92f3577b34da6a3ce929d0e0e4736";
  const store = (rb, more = {}) => ({ cmd: "N1", file: 20, fb: "AA.", rb, ...more });
  const search = { cmd: "S1", file: 20, sb: "AA,GE.", vb: "AAA" };
  expect(
    await calls(
      "--db 10",
      store("ZZZ"),
      store("AAA"),
      { cmd: "ET" },
      { ...search, traceparent: `00-${trace}-00f067aa0ba902b7-01` },
    ),
  ).toMatchObject([
    { rsp: 0, isn: 2 * 2 ** 24 + 1 },
    { rsp: 0, isn: 2 ** 24 + 1 },
    { rsp: 0 },
    { rsp: 0, isq: 2 },
  ]);
  await waitFor(async () => {
    const { code, stdout } = await run(`trace show ${trace} --json`);
    const spans = code === 0 ? JSON.parse(stdout).spans : [];
    const parent = spans.find(({ service }) => service === "gateway");
    return (
      spans.filter(({ service, parentSpanId }) => service === "nucleus" && parentSpanId === parent?.spanId)
        .length === 2
    );
  });

  // One ET covers both real databases, unless the calls go straight to the nuclei.
  await calls("--db 1", store("BBB"), store("YYY", { db: 2 }), { cmd: "ET" });
  await calls("--no-gateway", store("CCC"), store("XXX", { db: 2 }), { cmd: "ET" });

  await output("translation add 50/1 10/20 --category TEST --activate");
  await output("client-profile set inv* --category TEST --retry 145/2:3:10@50 --capture failures");
  await output("partition set --db 10 --file 20 --id 2 --access read --critical no");
  expect(await calls("--db 50", { ...search, file: 1 }, store("WWW", { file: 1 }))).toMatchObject([
    { isq: 5 },
    { rsp: 249, sub: 1004 },
  ]);
  const [captures, partitions, translation, profiles, sessions] = await Promise.all(
    ["gateway captures", "partition list", "translation list", "client-profile list", "gateway sessions"].map(
      json,
    ),
  );
  expect(captures.captures).toMatchObject([{ job: "inverta", command: "N1", database: 50, response: 249 }]);
  expect(partitions.files[0].partitions).toMatchObject([
    { high: "M=", access: "full", critical: true },
    { high: null, access: "read", critical: false, problem: null },
  ]);
  expect(translation).toMatchObject({
    generations: [{ generation: 1, active: true }],
    rules: [{ targetDatabase: 10, category: "TEST" }],
  });
  expect(profiles.profiles).toMatchObject([{ job: "inv*", retries: ["145/2:3:10@50"] }]);
  expect(sessions).toMatchObject({ sessions: [], unreachable: [] });

  expect(await run("partition drop --db 10 --file 20")).toMatchObject({ code: 2 });
  await output("partition drop --db 10 --file 20 --yes");
  expect(await calls("--db 10", search, { ...search, db: 2 })).toMatchObject([{ rsp: 148 }, { isq: 2 }]);
});
