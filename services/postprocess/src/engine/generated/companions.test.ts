// No Oracle, SQL Server or DataStage is at hand, so these hold the files to the rows and to each other.
import { GeneratedKind } from "@inverta/api/postprocess/v1/layout";
import { parseDdm, seedFdt } from "@inverta/fdt";
import { expect, test } from "vitest";
import { fileOf, ledger, write } from "../sinks/fixtures.ts";

const { DDM, DSX, ORACLE, SQLSERVER, POSTGRESQL, COBOL } = GeneratedKind;
const record = { SELECT: "Jörg", AMOUNT: "-12.50", INCOME: [{ FLAG: "EUR" }, { FLAG: "USD" }] };
const options = { delimiter: ";", counts: true, generate: [DDM, DSX, ORACLE, SQLSERVER] };
const { data, files } = await write("fixed", ledger(), [record], options);
const textOf = (ending) => String(files[`11.${ending}`]);
const sum = (numbers) => numbers.reduce((total, number) => total + Number(number), 0);

test("SQL*Loader's positions cut the row into the staging table's columns", () => {
  const fields = [...textOf("oracle.ctl").matchAll(/"(\w+)" POSITION\((\d+):(\d+)\)/g)];
  const cut = Object.fromEntries(
    fields.map(([, name, from, to]) => [name, data.toString("utf8", from - 1, Number(to))]),
  );
  expect(cut).toMatchObject({ CDC_FLAG: "S", SELECT: "Jörg       ", AMOUNT: "-0000012.50", FLAG_2: "USD" });
  expect(textOf("oracle.ctl")).toContain(`"FIX ${data.length}"`);
  const staging = textOf("oracle-tables.sql").split('"FILE_11_STG"')[1];
  expect([...staging.matchAll(/"(\w{1,30})"/g)].map(([, name]) => name)).toEqual(Object.keys(cut));
});

test("BCP's format file covers the row, and numbers the staging table's columns", () => {
  const [, count, ...fields] = textOf("sqlserver.fmt")
    .trim()
    .split("\r\n")
    .map((line) => line.split("\t"));
  expect(fields).toHaveLength(Number(count));
  expect(sum(fields.map((field) => field[3]))).toBe(data.length);
  const staging = textOf("sqlserver-tables.sql").split("create table [file_11_stg]")[1];
  const columns = [...staging.matchAll(/\[(\w+)\]/g)].map(([, name], index) => [String(index + 1), name]);
  expect(fields.filter((field) => field[5] !== "0").map((field) => field.slice(5, 7))).toEqual(columns);
});

test("the DSX file has a typed column of the right size for each of the row's", () => {
  const sizes = [...textOf("dsx").matchAll(/DisplaySize "(\d+)"/g)].map(([, size]) => size);
  // A delimiter or the line end follows each.
  expect(sum(sizes) + sizes.length).toBe(data.length);
  expect(textOf("dsx")).toMatch(/Name "AMOUNT"\s+SqlType "3"\s+Precision "9"\s+Scale "2"/);
});

test.each([
  [options, 1],
  [{ native: true, generate: [DDM] }, 0],
])("the output's DDM reads back to the row's length", async (options, lineEndBytes) => {
  const written = await write("fixed", ledger(), [record], options);
  const { fdt } = seedFdt(parseDdm(String(written.files["11.ddm"])));
  expect(sum(fdt.fields.map(({ length }) => length)) + lineEndBytes).toBe(written.data.length);
});

test("a DDM's name brings only its letters and digits into generated code", async () => {
  const file = fileOf("1,AA,1,A 1,AB,1,A", ["- 1 AA X&/$@#Ä A 1", "- 1 AB X-A A 1"]);
  const generate = [DSX, ORACLE, SQLSERVER, POSTGRESQL, COBOL];
  const written = await write("fixed", file, [], { generate });
  const code = Object.entries(written.files).filter(([name]) => name !== "11.layout");
  for (const [, bytes] of code) expect(String(bytes)).not.toMatch(/X&|Ä/i);
  expect(String(written.files["11.postgresql-tables.sql"])).toContain('"x_a" text,\n  "x_a_ab" text');
});
