import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { codePage, InputError } from "@inverta/encoding";
import { Random, temporaryFolder } from "@inverta/test/support";
import { describe, expect, test } from "vitest";
import { adasel, cdco, definitionOf, readInputs, unworded, worded, x } from "./fixtures.ts";

const folder = temporaryFolder();
const rejects = { recordsMax: 2, path: join(folder, "rejects") };
const fields = "1,AA,2,U 1,AB,2,P,MU 1,AC,4,A";
const data = "F1F2 02 123F 456D C1C24040";
const good = [1, 10, 3].map((isn) => cdco(4, isn, data));
const read = (records, { fdt = fields, ...options } = {}) =>
  readInputs(folder, [records], { format: "adacdc", definitions: [definitionOf(fdt)], ...options });
const asText = (records, change) => [
  Buffer.from(change(Buffer.concat(records).toString("latin1")), "latin1"),
];
const translated = (records) => asText(records, codePage(37).decode);
const lines = (records, end) => records.flatMap((record) => [record, x(end)]);
const extended = [1, 2].map((isn) => adasel("AI", isn, data));
const names = ["C1C2C3C4", "C5C64040"].map(x);
const unload = { format: "unload", fdt: "1,AA,4,A" };

describe("a fault is named with its place and likely cause", () => {
  test.each([
    [
      "a bad digit",
      [good[0], cdco(4, 2, "F1F2 02 123F 4A6D C1C24040")],
      {},
      /in1, record 2 \(file 11, ISN 2, read by test.fdt\), offset 152, field AB2: X'4A6D' is not a packed number. Likely cause: a wrong FDT/,
    ],
    [
      "blanks for a number",
      [cdco(4, 2, "4040 00 C1C24040")],
      {},
      /offset 68, field AA: X'4040' is not an unpacked number.*blanks/,
    ],
    [
      "an FDT with too few fields",
      good,
      { fdt: "1,AA,2,U 1,AB,2,P,MU" },
      /offset 75, field AB: 4 bytes too many.*wrong FDT/,
    ],
    [
      "an FDT with too many fields",
      good,
      { fdt: `${fields} 1,AD,2,A` },
      /offset 79, field AD: the record is too short.*wrong FDT/,
    ],
    ["an absurd count", good, { fdt: "1,AA,1,A,MU" }, /offset 68, field AA: a count of 241/],
    ["an absurd length", [cdco(4, 1, "00")], { fdt: "1,AA,0,A" }, /field AA: a length of 0/],
    [
      "a float that would become zero",
      [cdco(4, 1, "01100000")],
      { fdt: "1,AA,4,G" },
      /field AA: the float X'01100000' is too small/,
    ],
    [
      "a cut file",
      asText(good, (text) => text.slice(0, -5)),
      {},
      /record 3, offset 158: the input ends inside this record.*cut short/,
    ],
    ["a cut block", [worded(Buffer.concat(good)).subarray(0, -79)], {}, /79 bytes before its last block/],
    ["a cut gzip file", [gzipSync(good[0]).subarray(0, -9)], {}, /gzip data cannot be unpacked.*cut short/],
    [
      "bytes after gzip data",
      [gzipSync(good[0]), x("0000"), good[1]],
      {},
      /other bytes follow the gzip data/,
    ],
    [
      "the wrong format",
      extended,
      { format: "adasel-loginfo", rejects },
      /needs --input-format adasel-extended/,
    ],
    [
      "the wrong format, without words",
      extended.map(unworded),
      { format: "adasel" },
      /needs --input-format adasel-extended/,
    ],
    ["the wrong utility", extended, {}, /needs --input-format adasel-extended/],
    ["the wrong framing", good.map(unworded), { framing: "rdw" }, /needs --input-framing none/],
    ["the wrong code page", good, { codePage: 819 }, /text is in EBCDIC.*wrong --code-page 819/],
    ["translation", translated(good), {}, /text is in ASCII.*text mode translated it/],
    [
      "translation, no words and line ends",
      lines(
        good.map((each) => translated([unworded(each)])[0]),
        "0D0A",
      ),
      {},
      /text mode translated it/,
    ],
    ["line ends after records", lines(good, "0D0A"), {}, /record 2, offset 79: .*line end after each record/],
    [
      "line ends in place of words",
      lines(good.map(unworded), "15"),
      {},
      /record 2, offset 75: .*line end after each record/,
    ],
    [
      "converted line ends",
      asText(good, (text) => text.replaceAll("\n", "\r\n")),
      {},
      /record 2, .*X'0A' into X'0D0A'/,
    ],
    ["trailing blanks cut", good.map((each) => each.subarray(4, -2)), {}, /record 2, .*cuts trailing blanks/],
    [
      "trailing blanks cut, with words",
      good.map((each) => worded(each.subarray(4, -2))),
      {},
      /record 1 .*73 bytes, and should have 75.*trailing blanks/,
    ],
    ["an end-of-file mark", [...good, x("1A")], {}, /record 4, offset 237: .*X'1A'/],
    ["a byte-order mark", [x("EFBBBF"), ...good], {}, /byte-order mark/],
    ["SPANREC", [worded(x("C3C4C3C8 000C 000B"))], {}, /CDCH header of spanned records.*SPANREC/],
    ["a spanned data set", [good[0], Buffer.from(good[1]).fill(1, 2, 3)], {}, /record 2, .*RECFM=VBS/],
    [
      "two databases",
      [good[0], Buffer.from(good[1]).fill(7, 9, 10)],
      {},
      /record 2, .*database 7, and those before it of 12/,
    ],
    ["an unload of unknown framing", names, unload, /needs --record-length, or --input-framing/],
    [
      "an unload in the other code page",
      names.map(worded),
      { ...unload, codePage: 819 },
      /text is in EBCDIC/,
    ],
    ["a translated unload", translated(names), { ...unload, framing: "none" }, /text is in ASCII/],
    [
      "an unload with line ends",
      lines([...names, ...names], "25"),
      { ...unload, framing: "none" },
      /a line end follows each record/,
    ],
    [
      "an unload with unexpected words",
      names.map(worded),
      { ...unload, framing: "none" },
      /needs --input-framing rdw/,
    ],
    [
      "an unload with unexpected ISNs",
      [worded(x("00000001 C1C2C3C4"))],
      unload,
      /needs --input-format unload-isn/,
    ],
    [
      "lines with a byte-order mark",
      [x("EFBBBF 41 0A")],
      { ...unload, codePage: 819, framing: "lf" },
      /byte-order mark/,
    ],
    ["a segmented unload", [worded(x("C1C4C1C8 0020 C5"))], unload, /ADAH header.*HEADER=YES/],
  ])("%s", async (_, records, options, message) => {
    await expect(read(records, options)).rejects.toThrow(message);
  });
});

describe("rejects", () => {
  const longer = [4, 5, 6].map((isn) => cdco(8, isn, `${data} 7F`));

  test("up to the limit they are diverted, with reasons, and can be fed in again", async () => {
    const { changes, source } = await read([longer[0], good[0], longer[1]], { rejects });
    expect(changes.map(({ isn }) => isn)).toEqual([1]);
    expect(source.warnings).toEqual([expect.stringContaining("rejects: 2;")]);
    expect(readFileSync(`${rejects.path}.txt`, "utf8")).toMatch(
      /^1: .*record 1 .*too many.*\n2: .*record 3 .*\n$/,
    );
    const again = await read([readFileSync(rejects.path)], { fdt: `${fields} 1,AD,1,P` });
    expect(again.changes.map(({ isn, after }) => [isn, after.AD])).toEqual([
      [4, 7],
      [5, 7],
    ]);
  });

  test("an unload's keep their prefixes", async () => {
    await read([x("0200 3132 0200 3141")], { format: "unload", fdt: "1,AA,2,U", codePage: 819, rejects });
    expect(readFileSync(rejects.path)).toEqual(x("0200 3141"));
  });

  test("one more, a loss of framing, or a reject file that is an input ends the run", async () => {
    await expect(read(longer, { rejects })).rejects.toThrow(
      /than the 2 that may be diverted.\nThe first: .*record 1 .*\nThe last: .*record 3 /,
    );
    await expect(read([good[0], good[1].subarray(1), good[2]], { rejects })).rejects.toThrow(
      "cannot be diverted",
    );
    await expect(read(good, { rejects: { ...rejects, path: join(folder, "in1") } })).rejects.toThrow(
      "is an input",
    );
  });
});

describe.each([
  ["adacdc", (isn) => cdco(4, isn, data), { isn: 12, data: 68 }],
  ["adasel-extended", (isn) => adasel("AI", isn, data), { isn: 66, data: 70 }],
  ["unload-isn", (isn) => worded(x(`0000000${isn} ${data}`)), { isn: 4, data: 8 }],
])("seeded mutations of %s", (format, recordOf, offsets) => {
  const records = [1, 2, 3, 4].map(recordOf);
  const size = records[0].length;

  /** What a record's bytes stand for, worked out from their digits. Undefined if for nothing. */
  function meaningOf(record) {
    const match = /^f(\d)([a-f])(\d)02(\d{3})([a-f])(\d{3})([a-f])(.{8})$/.exec(
      record.toString("hex", offsets.data),
    );
    if (!match) return undefined;
    const [, tens, zone, ones, first, firstSign, second, secondSign, text] = match;
    const signed = (digits, sign) => ("bd".includes(sign) ? 0 - Number(digits) : Number(digits));
    const AC = codePage(37).decode(x(text).toString("latin1")).replace(/ +$/, "");
    return {
      isn: record.readUInt32BE(offsets.isn),
      after: {
        AA: signed(tens + ones, zone),
        AB: [signed(first, firstSign), signed(second, secondSign)],
        AC,
      },
    };
  }

  test("end in a clear error, in a reject, or in what the bytes say", async () => {
    const random = new Random(17);
    const outcomes = { error: 0, reject: 0, data: 0 };
    for (let round = 0; round < 150; round++) {
      const bytes = [...Buffer.concat(records)];
      const inData = random.below(2) === 0;
      const at = inData
        ? random.below(4) * size + offsets.data + random.below(size - offsets.data)
        : random.below(bytes.length);
      const [removed, added] = [
        [1, 1],
        [1, 1],
        [1, 1],
        [0, 1],
        [1 + random.below(3), 0],
      ][random.below(5)];
      bytes.splice(at, removed, ...(added ? [random.below(256)] : []));
      const mutated = Buffer.from(bytes);
      const reading = await read([mutated], { format, rejects }).catch((error) => error);
      if (reading instanceof Error) {
        expect(reading, `round ${round}`).toBeInstanceOf(InputError);
        expect(reading.message).toMatch(/in1, record \d.*, offset \d+.*Likely cause: /);
        outcomes.error++;
        continue;
      }
      const { changes, events, source } = reading;
      expect(mutated.length, `round ${round}`).toBe(4 * size);
      const meanings = records.map((_, index) =>
        meaningOf(mutated.subarray(index * size, (index + 1) * size)),
      );
      for (const { isn, before, after } of changes)
        expect(meanings, `round ${round}`).toContainEqual({ isn, after: after ?? before });
      const passedOver = source.warnings.filter((warning) => warning.includes("passed over")).length;
      expect(changes.length + events.length + source.rejected + passedOver, `round ${round}`).toBe(4);
      outcomes[source.rejected > 0 ? "reject" : "data"]++;
    }
    expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(10);
  });
});
