import { join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import { beforeEach, expect, test } from "vitest";
import { fileOf, ledger, requireTool, saveTo, write } from "./fixtures.ts";

// Its native part is an optional dependency, which not every platform has.
const duckdb = await import("@duckdb/node-api").catch(() => undefined);
const connection = await (
  await duckdb?.DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false", threads: "1" })
)?.connect();

beforeEach(({ skip }) => requireTool(connection !== undefined, "it needs DuckDB's package", skip));

async function query(written, select) {
  const path = join(saveTo(temporaryFolder(), written), "11.parquet");
  return (
    await connection.runAndReadAll(select.replace("FILE", "read_parquet($1)"), [path])
  ).getRowObjectsJson();
}

test("DuckDB reads the exact values, with their types, nulls and lists", async () => {
  const big = "-1234567890123456789012345.6789";
  const written = await write(
    "parquet",
    ledger(),
    [
      {
        SELECT: "ä\0\n",
        AMOUNT: "-9999999.99",
        DATE: "1582-10-04",
        TIME: "1969-12-31T23:59:59.9",
        "A-VERY-LONG-NAME-FOR-THE-CODES-A": [1, -2],
        INCOME: [{ FLAG: "EUR", "BONUS#": ["0.01", "-2.50"] }, { FLAG: "USD" }],
        NOTE: "😀",
        "A-VERY-LONG-NAME-FOR-THE-CODES-B": big,
        OPEN: true,
        AL: 0.1,
        AM: -32768,
        AN: 65535,
      },
      { isn: 4294967295, flag: "D" },
    ],
    { fieldOptions: { INCOME: { count: true } } },
  );
  const rows = await query(written, "select * replace (epoch_us(changed_at)::text as changed_at) from FILE");
  const header = { file: 11, changed_at: String(Date.UTC(2025, 1, 3, 4, 5, 6) * 1000) };
  expect(rows).toEqual([
    {
      ...header,
      flag: "S",
      isn: "1",
      sequence: "1",
      SELECT: "ä\0\n",
      AMOUNT: "-9999999.99",
      DATE: "1582-10-04",
      TIME: "1969-12-31 23:59:59.9",
      "A-VERY-LONG-NAME-FOR-THE-CODES-A": [1, -2],
      "C*INCOME": 2,
      INCOME: [
        { FLAG: "EUR", "BONUS#": ["0.01", "-2.50"] },
        { FLAG: "USD", "BONUS#": [] },
      ],
      NOTE: "😀",
      "A-VERY-LONG-NAME-FOR-THE-CODES-B": big,
      OPEN: true,
      AL: 0.1,
      AM: -32768,
      AN: 65535,
    },
    {
      ...header,
      flag: "D",
      isn: "4294967295",
      sequence: "2",
      SELECT: "",
      AMOUNT: "0.00",
      DATE: null,
      TIME: null,
      "A-VERY-LONG-NAME-FOR-THE-CODES-A": [],
      "C*INCOME": 0,
      INCOME: [],
      NOTE: null,
      "A-VERY-LONG-NAME-FOR-THE-CODES-B": null,
      OPEN: false,
      AL: 0,
      AM: 0,
      AN: 0,
    },
  ]);
  const [types] = await query(
    written,
    'select typeof(AMOUNT) a, typeof("DATE") b, typeof("TIME") c from FILE',
  );
  expect(types).toEqual({ a: "DECIMAL(9,2)", b: "DATE", c: "TIMESTAMP" });
});

test("times, instants and numbers at the edges of their types stay exact", async () => {
  const file = fileOf("1,AA,6,U,DT=E(TIME) 1,AB,10,P,DT=E(XTIMESTAMP) 1,AC,8,F 1,AD,18,U 1,AE,20,B", [
    "- 1 AD CENTS N 16.2",
  ]);
  const record = {
    AA: "23:59:58",
    AB: "2024-02-29T12:00:00.000001Z",
    AC: String(-(2n ** 63n)),
    CENTS: "9999999999999999.99",
    AE: String(2n ** 160n - 1n),
  };
  const rows = await query(
    await write("parquet", file, [record]),
    "select AA, epoch_us(AB) AB, AC, CENTS, AE, typeof(AB) kind from FILE",
  );
  expect(rows).toEqual([{ ...record, AB: "1709208000000001", kind: "TIMESTAMP WITH TIME ZONE" }]);
});

test("many bytes go out in several row groups, and none is lost", async () => {
  const records = Array.from({ length: 300 }, (_, n) => ({
    AA: `${n}`.padEnd(16_000, "x"),
    AB: Array(n % 3).fill(n),
  }));
  const written = await write("parquet", fileOf("1,AA,0,A,LA 1,AB,4,U,MU"), records);
  expect(written.parts).toBeGreaterThan(1);
  const rows = await query(written, "select AA, AB from FILE order by isn");
  expect(rows.every(({ AA }, n) => AA === records[n].AA)).toBe(true);
  expect(rows.map(({ AB }) => AB)).toEqual(records.map(({ AB }) => AB));
});

test("no rows make a file with the same columns", async () => {
  expect(await query(await write("parquet", ledger(), []), "select count(AMOUNT) n from FILE")).toEqual([
    { n: "0" },
  ]);
});
