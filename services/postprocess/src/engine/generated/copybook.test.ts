import { execFile, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { GeneratedKind } from "@inverta/api/postprocess/v1/layout";
import { temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { ledger, requireTool, saveTo, write } from "../sinks/fixtures.ts";

const hasCobol = spawnSync("cobc", ["--version"]).status === 0;
const codes = "A-VERY-LONG-NAME-FOR-THE-CODES-A";
const records = [
  {
    SELECT: "Müller",
    AMOUNT: "-12.50",
    [codes]: [1, 20],
    INCOME: [{ "BONUS#": ["1.25"] }, { "BONUS#": ["2.00", "-0.75"] }],
    AM: -300,
  },
  { SELECT: "a\nb", AMOUNT: "9999999.99", [codes]: [4000], NOTE: "x", AM: 7 },
];

/** Reads records of the copybook's length and the line end, so that one wrong length spoils every total. */
const program = (lineEndBytes) => `
identification division. program-id. totals.
environment division. input-output section. file-control.
  select extract assign to "11.txt" organization sequential.
data division. file section.
fd extract.
>>source fixed
       copy "11.cpy".
       >>source free
${lineEndBytes ? `05 filler pic x(${lineEndBytes}).` : ""}
working-storage section.
01 item pic s9(12)v99.
01 sums. 05 total pic s9(12)v99 occurs 6.
01 shown pic -(12)9.99.
01 i pic 99. 01 j pic 99. 01 ended pic x value "N".
procedure division.
  initialize sums open input extract
  perform until ended = "Y"
    read extract at end move "Y" to ended not at end perform add-up end-read
  end-perform
  close extract
  perform varying i from 1 by 1 until i > 6 move total(i) to shown display shown end-perform
  stop run.
add-up.
  add f11-cdc-isn to total(1)
  move f11-amount to item add item to total(2)
  perform varying i from 1 by 1 until i > f11-a-very-long-name-for-count
    move f11-a-very-long-name-for-the-c(i) to item add item to total(3)
  end-perform
  perform varying i from 1 by 1 until i > f11-income-count
    perform varying j from 1 by 1 until j > f11-bonus-count(i)
      move f11-bonus(i, j) to item add item to total(4)
    end-perform
  end-perform
  move f11-am to item add item to total(5)
  if f11-note-null = "Y" add 1 to total(6) end-if.
`;

test.concurrent.for([
  [{}, 1],
  [{ suppressZeros: true, delimiter: "|" }, 1],
  [{ native: true }, 0],
])(
  "a COBOL program gets the right totals through the copybook, with %j",
  async ([options, lineEndBytes], { skip, expect }) => {
    requireTool(hasCobol, "it needs gnucobol3", skip);
    const written = await write("fixed", ledger(), records, {
      ...options,
      counts: true,
      generate: [GeneratedKind.COBOL],
    });
    const cwd = saveTo(temporaryFolder(), written);
    writeFileSync(join(cwd, "totals.cob"), program(lineEndBytes));
    const { stdout } = await promisify(execFile)("cobc", ["-x", "-j", "-free", "totals.cob"], { cwd });
    expect(stdout.trim().split(/\s+/)).toEqual(["3.00", "9999987.49", "4021.00", "2.50", "-293.00", "1.00"]);
  },
);

test("names are valid and distinct, and lines keep to their columns", async () => {
  const options = {
    counts: true,
    signs: true,
    delimiter: ";",
    table: "value",
    generate: [GeneratedKind.COBOL],
  };
  const lines = String((await write("fixed", ledger(), records, options)).files["11.cpy"])
    .trimEnd()
    .split("\n");
  for (const line of lines) expect(line).toMatch(/^ {6}[ *].{1,65}$/);
  const names = lines.flatMap((line) => /^ +\d\d {2}(?!FILLER)([^ .]+)/.exec(line)?.[1] ?? []);
  for (const name of names) expect(name).toMatch(/^F11-[A-Z\d-]{0,25}[A-Z\d]$/);
  expect(new Set(names).size).toBe(names.length);
  expect(names).toEqual(
    expect.arrayContaining(["F11-VALUE", "F11-SELECT", "F11-A-VERY-LONG-NAME-FOR-TH-AJ"]),
  );
});
