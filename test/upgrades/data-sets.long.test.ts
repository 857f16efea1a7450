import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import {
  createTestHome,
  createTestPostgres,
  freePort,
  startPlatform,
  startTestNats,
  type TestPlatform,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { call, dataSetsFolder, jsonLines, readContents, run } from "./data-set.ts";

describe.each(readdirSync(dataSetsFolder))("the data set of %s", { timeout: 180_000 }, (name) => {
  const folder = join(dataSetsFolder, name);
  const unzipped = (file) => gunzipSync(readFileSync(join(folder, file))).toString();
  const expected = JSON.parse(unzipped("expected.json.gz"));
  let platform: TestPlatform;
  let sql: ReturnType<typeof connectPostgres>;

  beforeAll(async () => {
    const [url, archive] = [await createTestPostgres(), temporaryFolder()];
    sql = connectPostgres(url);
    await sql.unsafe(unzipped("postgres.sql.gz"));
    cpSync(join(folder, "archive"), archive, { recursive: true });
    platform = await startPlatform({ INVERTA_POSTGRES_URL: url, INVERTA_ARCHIVE_FOLDER: archive });
  });

  test("its save and segments alone give the records of the archive's end", async () => {
    const fresh = await startPlatform({ INVERTA_POSTGRES_URL: await createTestPostgres() });
    const restore = ["restore", join(folder, "full.save"), "--overwrite", "--yes", "--regenerate"];
    await run(fresh, [...restore, "--segments", join(folder, "archive")]);
    expect(await readContents(fresh)).toEqual(expected.archived);
    await run(fresh, "verify");
    await fresh.stop();
  });

  test("PostgreSQL's contents give the latest records, the whole log, the token and the profile", async () => {
    expect(await readContents(platform)).toEqual(expected.latest);
    const out = temporaryFolder();
    const [log, caller] = await Promise.all([
      run(platform, "log print --file 11 --records --json"),
      platform.inverta(["token", "whoami"], { env: { INVERTA_TOKEN: expected.token } }),
      run(platform, "verify"),
      run(platform, "log verify"),
      run(platform, `post job run nightly --out ${out}`),
    ]);
    expect(log).toMatch(/FIRST.*ADDED.*LATER/s);
    expect(caller.stdout).toContain("read:1/12");
    const [csv] = readdirSync(out).filter((file) => file.endsWith(".csv"));
    expect(readFileSync(join(out, csv), "utf8")).toContain("LATER");
    const [found] = await call(platform, [
      { cmd: "S1", file: 11, sb: "ZZ.", vb: "LATER" },
      { cmd: "E1", file: 11, isn: 4 },
      { cmd: "ET" },
    ]);
    expect(found).toMatchObject({ isq: 1, isn: 3 });
  });

  test("a record image of a newer format is refused by name", async () => {
    const [{ generation }] = await sql`select generation from inverta.files where database = 1 and file = 12`;
    await sql.unsafe(
      `update inverta_data.records_${generation} set image = set_byte(image, 0, 2) where isn = 5`,
    );
    const named = expect.stringContaining("a record image has format 2, written by a newer Inverta");
    const attempt = (line) => platform.inverta(line.split(" "));
    const [unload, exported, reinvert, verify, read] = await Promise.all([
      attempt("unload --file 12"),
      attempt(`export --file 12 ${join(temporaryFolder(), "export")}`),
      attempt("file reinvert --file 12"),
      attempt("verify --file 12"),
      run(platform, "call", '{"cmd":"L1","file":12,"isn":5,"fb":"AA."}'),
      run(platform, "cdc subscribe newer --file 12 --initial-state"),
    ]);
    for (const result of [unload, exported, reinvert])
      expect(result).toEqual({ code: 1, stdout: "", stderr: named });
    expect(verify).toMatchObject({ code: 1, stdout: named });
    expect(jsonLines(read)).toMatchObject([{ rsp: 99, message: named }]);
    expect(await waitFor(async () => (await attempt("cdc list")).stderr)).toEqual(named);
  });
});

test("every service, and init, refuses a newer schema by name", async () => {
  const url = await createTestPostgres();
  const { inverta } = createTestHome({ INVERTA_POSTGRES_URL: url, INVERTA_TOKEN: "token" });
  expect(await inverta(["init"])).toMatchObject({ code: 0 });
  const sql = connectPostgres(url);
  await sql`insert into inverta_migrations.applied (hash, created_at) values ('later', 9e15)`;
  const [{ count }] = await sql`select count(*)::integer from inverta_migrations.applied`;
  const env = {
    INVERTA_NATS_URL: (await startTestNats()).url,
    INVERTA_PLOG_ADDRESS: `127.0.0.1:${await freePort()}`,
    INVERTA_CDC_ADDRESS: `127.0.0.1:${await freePort()}`,
    INVERTA_ARCHIVE_FOLDER: temporaryFolder(),
    INVERTA_WORK_FOLDER: temporaryFolder(),
    INVERTA_OUTPUT_FOLDER: temporaryFolder(),
  };
  const services = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"];
  const commands = [["init"], ...services.map((service) => ["serve", service])];
  for (const result of await Promise.all(commands.map((args) => inverta(args, { env })))) {
    expect(result).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(
        `schema version ${count}, written by a newer Inverta; this one knows up to ${count - 1}`,
      ),
    });
  }
});
