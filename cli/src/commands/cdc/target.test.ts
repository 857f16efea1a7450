import { startPlatform, startProxy } from "@inverta/test/support";
import { connectPostgres } from "@inverta/test/support/postgres";
import { expect, test } from "vitest";

const platform = await startPlatform();
const target = (...args) => platform.inverta(["cdc", "target", ...args]);

test("a target in the platform's own PostgreSQL is added, compared, reloaded and removed", {
  timeout: 120_000,
}, async () => {
  const url = new URL(platform.endpoints.postgres);
  const sql = connectPostgres(url.href);
  await platform.inverta(["file", "define", "--file", "7", "--name", "OUR-PEOPLE", "--fdt", "-"], {
    input: "1,AA,5,A\n1,AB,3,A,MU\n",
  });
  await platform.inverta(["load", "--file", "7", "-"], { input: '{"AA":"SMITH","AB":["ENG","FRE"]}' });
  const proxy = await startProxy(Number(url.port));
  proxy.cut();
  const [added, far] = await Promise.all([
    target("add", "hr", "--file", "7", "--url", url.href, "--schema", "hr", "--flatten", "7:AB=1"),
    target(
      "add",
      "far",
      "--file",
      "7",
      "--url",
      url.href.replace(`:${url.port}`, `:${proxy.port}`),
      "--schema",
      "far",
    ),
  ]);
  expect(added).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/hr is running.*\n.*our_people, our_people_ab\n$/),
  });
  expect(far).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/far is failing, and tries again.*cannot connect to/),
  });
  expect([...(await sql`select * from hr.our_people`)]).toEqual([
    { isn: "1", aa: "SMITH", ab_count: 2, ab_1: "ENG" },
  ]);

  await sql`update hr.our_people_ab set ab = 'GER'`;
  const [text, json, list, unconfirmed] = await Promise.all([
    target("compare", "hr"),
    target("compare", "hr", "--json"),
    target("list", "--json"),
    target("remove", "hr"),
  ]);
  expect(text).toMatchObject({ code: 1, stdout: "file 7 ISN 1 changed: our_people_ab (ab)\n" });
  expect(
    json.stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { file: 7, isn: 1, kind: "changed", tables: [{ table: "our_people_ab", columns: ["ab"] }] },
    { equal: false, position: "2", records: 1, differences: 1 },
  ]);
  expect(JSON.parse(list.stdout).targets).toMatchObject([
    { name: "far", position: null },
    { name: "hr", state: "running", position: "2", lag: 0 },
  ]);
  expect(unconfirmed.code).toBe(2);
  expect(JSON.stringify([added, far, list])).not.toContain(url.password);

  expect((await target("reload", "hr")).code).toBe(0);
  expect(await target("compare", "hr")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("1 record in 2 rows"),
  });
  await platform.inverta(["file", "delete", "--file", "7", "--yes"]);
  expect(await target("compare", "hr")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("not proved equal: file 7 is deleted"),
  });
  expect((await target("remove", "hr", "--drop-tables", "--yes")).code).toBe(0);
  expect(await sql`select from pg_tables where schemaname = 'hr'`).toHaveLength(0);
});
