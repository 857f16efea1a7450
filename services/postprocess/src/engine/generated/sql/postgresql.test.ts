import { execFile, spawnSync } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { GeneratedKind, LineEnd } from "@inverta/api/postprocess/v1/layout";
import { createTestPostgres, temporaryFolder } from "@inverta/test/support";
import { test } from "vitest";
import { ledger, requireTool, saveTo, write } from "../../sinks/fixtures.ts";

const hasPsql = spawnSync("psql", ["--version"]).status === 0;
const run = promisify(execFile);
const big = "-1234567890123456789012345.6789";
const awkward = ["'; drop x;--", 'a,"b"\r\n|\t\\N', "a\n\\.\nb", "\\u0041 ß", " :x $$ `id`"];
let database: Promise<string> | undefined;

const firstRun = [
  { isn: 1, SELECT: "updated", INCOME: [{ FLAG: "EUR", "BONUS#": ["1.50"] }] },
  { isn: 2, SELECT: "deleted" },
  { isn: 3, SELECT: "reused" },
  { isn: 4, SELECT: "low\0", NOTE: "" },
  ...awkward.map((text, n) => ({ isn: 10 + n, SELECT: text, NOTE: text })),
];
const secondRun = [
  {
    isn: 1,
    flag: "U",
    SELECT: "new",
    AMOUNT: "-12.50",
    DATE: "2024-02-29",
    TIME: "2024-02-29T23:30:00.5",
    OPEN: true,
    AL: 0.1,
    "A-VERY-LONG-NAME-FOR-THE-CODES-B": big,
    INCOME: [{ FLAG: "USD", "BONUS#": ["2.25"] }],
  },
  { isn: 2, flag: "D", SELECT: "deleted" },
  { isn: 3, flag: "D", SELECT: "reused" },
  { isn: 3, flag: "S", SELECT: "second life" },
  { isn: 5, flag: "D" },
];

test.concurrent.for([
  ["order", "fixed", {}],
  ["edited", "fixed", { codePage: 819, delimiter: "|", suppressZeros: true, lineEnd: LineEnd.CRLF }],
  ["commas", "csv", {}],
])(
  "psql applies two runs to the table %s, from %s with %j",
  async ([table, format, options], { skip, expect }) => {
    requireTool(hasPsql, "it needs postgresql-client", skip);
    database ??= createTestPostgres();
    const url = await database;
    const scriptOf = async (records) => {
      const written = await write(format, ledger(), records, {
        ...options,
        table,
        counts: true,
        generate: [GeneratedKind.POSTGRESQL],
      });
      return join(saveTo(temporaryFolder(), written), "11.postgresql.sh");
    };
    const second = await scriptOf(secondRun);
    for (const script of [await scriptOf(firstRun), second, second]) await run("sh", [script, url]);
    const select = `select json_agg(t order by isn) from (select *, a_very_long_name_for_the_codes_b::text as big from "${table}") t`;
    const rows = JSON.parse(
      (await run("psql", ["-XAtc", select, url], { env: { ...process.env, PGCLIENTENCODING: "UTF8" } }))
        .stdout,
    );
    expect(rows).toMatchObject([
      {
        isn: 1,
        select: "new",
        amount: -12.5,
        date: "2024-02-29",
        time: "2024-02-29T23:30:00.5",
        open: true,
        al: 0.1,
        big,
        income_count: 1,
        flag_1: "USD",
        bonus_1_1: 2.25,
      },
      {
        isn: 3,
        select: "second life",
        amount: 0,
        date: null,
        note: null,
        big: null,
        open: false,
        income_count: 0,
      },
      { isn: 4, select: "low\\u0000", note: "" },
      ...awkward.map((text, n) => ({ isn: 10 + n, select: text, note: text })),
    ]);
  },
);
