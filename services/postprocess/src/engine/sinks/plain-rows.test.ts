import { LineEnd } from "@inverta/api/postprocess/v1/layout";
import { Naming } from "@inverta/record";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { fileOf, ledger, rowsOf, write, writeRows } from "./fixtures.ts";

const text = fc.oneof(
  { arbitrary: fc.string({ unit: fc.constantFrom(..."aZ9 "), maxLength: 5 }), weight: 6 },
  fc.string({ unit: fc.constantFrom(..."a é¤\\\n\u0085"), maxLength: 14 }),
);
const units = fc.oneof(fc.nat(9), fc.nat(9999), fc.nat(9999), fc.integer({ min: -2e9, max: 2e9 }));
const some = (item) => fc.array(item, { maxLength: 3 });
const record = fc.record(
  {
    AA: text,
    AB: units,
    AC: fc.oneof(fc.integer({ min: 700_000, max: 740_000 }), fc.nat(2)),
    AE: some(units),
    AF: some(fc.record({ AG: text, AH: some(units) }, { requiredKeys: [] })),
    AI: fc.option(text),
    AJ: fc.option(fc.bigInt(-(10n ** 28n), 10n ** 28n)),
    AK: fc.nat(2),
    AL: fc.integer().map((number) => number / 8),
    AM: fc.integer({ min: -99_999, max: 99_999 }),
    AN: fc.nat(99_999),
  },
  { requiredKeys: [] },
);
const options = fc.record(
  {
    codePage: fc.constantFrom(37, 819, 1140),
    delimiter: fc.constant("|"),
    lineEnd: fc.constant(LineEnd.CRLF),
    counts: fc.boolean(),
    signs: fc.boolean(),
    occurrences: fc.integer({ min: 1, max: 4 }),
    native: fc.constantFrom(false, false, true),
    suppressZeros: fc.constantFrom(false, false, true),
    frozen: fc.constantFrom(false, false, true),
  },
  { requiredKeys: [] },
);

test.each([false, true])("rows from images are those from records (mainframe: %s)", async (mainframe) => {
  const file = ledger(mainframe);
  const older = fileOf("1,AA,5,A,FI 1,AE,4,U,MU,NU 1,AX,0,A,LA,NB,NU", [], { version: 0, mainframe });
  const olderRecord = fc.record({ AE: some(units), AX: text });
  const formats = fc.constantFrom("fixed", "fixed", "fixed", "csv");
  const numRuns = 400;
  let plainRuns = 0;
  await fc.assert(
    fc.asyncProperty(
      formats,
      some(record),
      some(olderRecord),
      options,
      async (format, records, olders, chosen) => {
        const rows = [...rowsOf({ ...file, naming: Naming.short }, records), ...rowsOf(older, olders)];
        let decoded = 0;
        const watched = rows.map((row) => ({
          ...row,
          get record() {
            decoded++;
            return row.record;
          },
        }));
        const outcome = (given) => writeRows(format, [older, file], given, chosen).catch(String);
        const general = await outcome(rows.map((row) => ({ ...row, image: undefined })));
        expect(await outcome(watched)).toEqual(general);
        if (decoded === 0 && general.data?.length > 0) plainRuns++;
      },
    ),
    { seed: 9, numRuns },
  );
  expect(plainRuns).toBeGreaterThan(numRuns / 4);
});

test.each([100_000, 300_000, 600_000])("rows of %i bytes come whole and in order", async (width) => {
  const records = ["a", "b", "c", "d"].map((AA) => ({ AA }));
  const written = await write("fixed", fileOf("1,AA,1,A"), records, { fieldOptions: { AA: { width } } });
  const rows = written.text.split("\n").slice(0, -1);
  expect(rows.map((row) => [row.length, row.slice(57).trimEnd()])).toEqual(
    records.map(({ AA }) => [57 + width, AA]),
  );
});
