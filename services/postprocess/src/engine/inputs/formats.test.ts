import { gzipSync } from "node:zlib";
import { codePage } from "@inverta/encoding";
import { FileLayout, recordFromJson } from "@inverta/record";
import {
  DecompressedWriter,
  dataForm,
  FrameWriter,
  writeAdaselRecord,
  writeCdcoRecord,
} from "@inverta/sequential";
import { temporaryFolder } from "@inverta/test/support";
import { describe, expect, test } from "vitest";
import { adasel, cdco, definitionOf, readInputs, unworded, worded, x } from "./fixtures.ts";

const folder = temporaryFolder();
const fields = "1,AA,8,A 1,AB,3,P 1,AC,2,A,MU";
const data = "F5F0F0F0F5F8F0F0 12345F 02 C5D5 C6D9";
const json = { AA: "50005800", AB: 12345, AC: ["EN", "FR"] };
const read = (format, records, options = {}, fdt = fields) =>
  readInputs(folder, [records], { format, definitions: [definitionOf(fdt)], ...options });
const valuesOf = async (fdt, hex, options = {}) =>
  (await read("adacdc", [cdco(4, 1, hex)], options, fdt)).changes[0].after;

describe("ADACDC", () => {
  test("a record spelled out byte by byte", async () => {
    const bytes = x(
      `0054 0000 C3C4C3D6 000C 000B 000003E9 00000010 ${"00".repeat(20)} E4E2C5D9F1404040
      08 00 00 00 B3611840 00000001 ${"00".repeat(8)} ${data}`.replace(/\s/g, ""),
    );
    const { changes, source } = await read("adacdc", [bytes]);
    expect(changes).toMatchObject([
      { kind: "update", file: 11, isn: 1001, user: "USER1", before: undefined, after: json },
    ]);
    expect(new Date(changes[0].timeMicros / 1000).toISOString()).toBe("2000-01-01T00:00:00.753Z");
    expect(source).toMatchObject({ beforeImages: false, progress: { bytesRead: 84, bytesTotal: 84 } });
    expect(source.files.get(11).database).toBe(12);
  });

  test("deletes with and without data, file events, and records of other files", async () => {
    const records = [
      cdco(0x0c, 1, data),
      cdco(0x0c, 2, ""),
      cdco(0x18, 0, ""),
      cdco(0x14, 0, ""),
      cdco(4, 1, "FF", { file: 9 }),
    ];
    const { changes, events, source } = await read("adacdc", records);
    expect(changes.map(({ kind, before }) => [kind, before])).toEqual([
      ["delete", json],
      ["delete", { AA: "", AB: 0, AC: [] }],
    ]);
    expect(events).toMatchObject([
      { kind: "emptied", place: expect.stringMatching(/^record 3 of .*in1$/) },
      { kind: "loaded" },
    ]);
    expect(source.warnings).toEqual(["records of other files passed over: 1 of file 9"]);
  });

  test("a record that is still compressed keeps its null, unless its meaning is in doubt", async () => {
    const compressed = (hex, fdt) => read("adacdc", [cdco(8, 1, hex, { flags: 0x20 })], {}, fdt);
    const { changes } = await compressed("03C1C2 C1 03123D", "1,AA,4,A 1,AN,2,P,NC 1,AB,3,U");
    expect(changes[0].after).toEqual({ AA: "AB", AN: null, AB: -123 });
    await expect(compressed("034142", "1,AA,4,A")).rejects.toThrow("not in the input's code page");
    await expect(compressed("02FF", "1,AA,4,F")).rejects.toThrow("field AA: in the compressed data");
  });
});

describe.each(["adacdc", "adasel", "adasel-loginfo", "adasel-extended"])("framings of %s", (format) => {
  // An ISN that reads as "AI" must not mislead the detection.
  const records = [7, 0xc1c9, 0xc1ca].map((isn) =>
    format === "adacdc" ? cdco(4, isn, data) : adasel("AI", isn, data, { format }),
  );
  const blankBlock = worded(records[2]).fill(0x40, 2, 4);
  test.each([
    ["record words", records],
    ["block words", [worded(Buffer.concat(records.slice(0, 2))), blankBlock]],
    ["no words", records.map(unworded)],
    ["gzip in two parts", [gzipSync(records[0]), gzipSync(Buffer.concat(records.slice(1)))]],
  ])("%s", async (_, bytes) => {
    const { changes } = await read(format, bytes);
    expect(changes.map(({ kind, isn, after }) => [kind, isn, after])).toEqual(
      [7, 0xc1c9, 0xc1ca].map((isn) => ["store", isn, json]),
    );
  });
});

test("records that straddle the stretches in which a long input is read", async () => {
  const records = Array.from({ length: 15_000 }, (_, at) => cdco(4, at + 1, data));
  const blocks = Array.from({ length: 50 }, (_, at) =>
    worded(Buffer.concat(records.slice(at * 300, at * 300 + 300))),
  );
  for (const bytes of [blocks, records.map(unworded)]) {
    const { changes } = await read("adacdc", bytes);
    expect(changes.filter(({ isn, after }, at) => isn === at + 1 && after.AB === 12345)).toHaveLength(15_000);
  }
});

describe("values", () => {
  test.each([
    ["1,AA,2,P 1,AB,2,P 1,AC,2,P 1,AD,2,P", "123C 123B 000D 001A", { AA: 123, AB: -123, AC: 0, AD: 1 }],
    [
      "1,AA,3,U 1,AB,4,U 1,AC,2,U 1,AD,2,U",
      "F1F2C3 F1F2F0D0 F0D0 F1F0",
      { AA: 123, AB: -1200, AC: 0, AD: 10 },
    ],
    [
      "1,AA,10,P 1,AB,8,B 1,AC,2,F",
      "9007199254740993123F FFFFFFFFFFFFFFFF FFFE",
      { AA: "9007199254740993123", AB: "18446744073709551615", AC: -2 },
    ],
    ["1,AA,4,G 1,AB,8,G", "C276A000 4110000000000000", { AA: -118.625, AB: 1 }],
    [
      "1,AA,0,A 1,AB,0,A,LA 1,AC,0,A,LB,NU,NB 1,AD,0,P",
      "03C8C9 0003C1 00000006C140 025D",
      { AA: "HI", AB: "A", AC: "A ", AD: -5 },
    ],
    [
      "1,GA,PE 2,AA,1,B 2,AB,1,A,MU 1,AN,1,U,NC",
      "02 07 02C1C2 08 00 F0",
      {
        GA: [
          { AA: 7, AB: ["A", "B"] },
          { AA: 8, AB: [] },
        ],
        AN: 0,
      },
    ],
  ])("%s", async (fdt, hex, expected) => {
    expect(await valuesOf(fdt, hex)).toEqual(expected);
  });

  test("code pages, wide text, two-byte counts and null indicators", async () => {
    expect(await valuesOf("1,AA,2,A", "639F", { codePage: 1141 })).toEqual({ AA: "[€" });
    expect(await valuesOf("1,AA,6,W", "00C4 65E5 0020", { wideCodePage: 4095 })).toEqual({ AA: "Ä日" });
    await expect(valuesOf("1,AA,4,W", "0041 0020")).rejects.toThrow("give --wide-code-page 4095");
    expect((await valuesOf("1,AA,1,A,MU", `012C${"C1".repeat(300)}`, { countBytes: 2 })).AA).toHaveLength(
      300,
    );
    expect(await valuesOf("1,AA,1,P,NC 1,AB,1,P,NC", "FFFF0F 00000F", { nullIndicators: true })).toEqual({
      AA: null,
      AB: 0,
    });
  });

  test("a reference to the LOB file is shown as one, with a warning", async () => {
    const { changes, source } = await read(
      "adacdc",
      [cdco(4, 1, "FFFFFFFF 0006 0000002A C1")],
      {},
      "1,LO,0,A,LB,NU 1,AA,1,A",
    );
    expect(changes[0].after).toEqual({
      LO: { largeObject: { id: "0000002a".padEnd(32, "0"), chunks: 0, bytes: 0 } },
      AA: "A",
    });
    expect(source.warnings).toEqual([expect.stringMatching(/^file 11: large objects .*: 1$/)]);
  });

  test("logically deleted fields are absent, unless said to be there", async () => {
    const { fdt, ...rest } = definitionOf("1,AA,1,A 1,AB,1,A 1,AC,1,A");
    const definitions = [
      { ...rest, fdt: { ...fdt, fields: fdt.fields.with(1, { ...fdt.fields[1], deleted: true }) } },
    ];
    expect(await valuesOf(fields, "C1C3", { definitions })).toMatchObject({ AA: "A", AC: "C" });
    expect(await valuesOf(fields, "C1C2C3", { definitions, deletedFields: true })).toMatchObject({
      AA: "A",
      AC: "C",
    });
  });
});

describe("unloads", () => {
  const fdt = "1,AA,4,A 1,MF,2,P,MU 1,VF,0,A 1,BB,2,B";
  const record = { AA: "AB", MF: [5, -12], VF: "HI", BB: 258 };
  const mainframe = "C1C24040 02 005F 012D 03C8C9 0102";
  const open = "41422020 02 005C 012D 034849 0201";
  const ascii = { codePage: 819 };
  test.each([
    ["record words and ISNs", "unload-isn", `0016 0000 00000007 ${mainframe}`, {}, 7],
    ["block words", "unload", `0016 0000 0012 0000 ${mainframe}`, {}, 1],
    ["no framing", "unload", mainframe, { framing: "none" }, 1],
    ["a fixed length with padding", "unload", `${mainframe} 4040`, { framing: "fixed", recordLength: 16 }, 1],
    ["an exclusive length", "unload-isn", `1200 07000000 ${open}`, ascii, 7],
    ["an inclusive length", "unload", `1000 ${open}`, ascii, 1],
    ["an exclusive length of four bytes", "unload", `0E000000 ${open}`, ascii, 1],
    ["an inclusive length of four bytes", "unload", `12000000 ${open}`, ascii, 1],
    [
      "a big-endian machine",
      "unload",
      "000E 41422020 02 005C 012D 034849 0102",
      { ...ascii, littleEndian: false },
      1,
    ],
    ["lines", "unload", `${open} 0A`, { ...ascii, framing: "lf" }, 1],
    ["lines saved by Windows", "unload", `${open} 0D0A`, { ...ascii, framing: "lf" }, 1],
    ["lines with CR LF", "unload", `${open} 0D0A`, { ...ascii, framing: "crlf" }, 1],
    ["compressed records", "compressed", "1500 07000000 034142 02 025C 03012D 034849 030201", ascii, 7],
  ])("%s", async (_, format, hex, options, isn) => {
    const { changes } = await read(format, [x(hex), x(hex)], options, fdt);
    expect(changes.map((change) => [change.kind, change.isn, change.after])).toEqual([
      ["store", isn, record],
      ["store", format === "unload" ? 2 : isn, record],
    ]);
  });

  test("MU(n) and PE(n) have no counts, and NU drops what is empty", async () => {
    const fixed = "1,MF,1,A,MU(3),NU 1,GA,PE(2) 2,AA,1,U,NU";
    const expected = { MF: ["A", "C"], GA: [{ AA: 1 }] };
    expect((await read("unload", [worded(x("C140C3 F1F0"))], {}, fixed)).changes[0].after).toEqual(expected);
    expect(
      (await read("unload", [worded(x("02C1C3 01F1"))], { alwaysCounts: true }, fixed)).changes[0].after,
    ).toEqual(expected);
  });
});

test("each record is read by the FDT of its file, input and time", async () => {
  const definitions = [
    definitionOf("1,AA,1,A"),
    definitionOf("1,AA,1,A 1,AB,1,P", { fromInput: 1 }),
    definitionOf("1,AA,2,A 1,AB,1,P", { fromMicros: Date.UTC(2020, 0) * 1000 }),
    definitionOf("1,ZZ,1,B", { file: 12 }),
  ];
  const inputs = [
    [cdco(4, 1, "C1"), cdco(4, 1, "09", { file: 12 })],
    [],
    [cdco(4, 2, "C2 2F"), cdco(4, 3, "C3C3 3F", { clock: 0xdeb94c56 })],
  ];
  const { changes, source } = await readInputs(folder, inputs, { format: "adacdc", definitions });
  expect(changes.map(({ after }) => after)).toEqual([
    { AA: "A" },
    { AA: "B", AB: 2 },
    { AA: "CC", AB: 3 },
    { ZZ: 9 },
  ]);
  expect(source.warnings).toEqual([expect.stringMatching(/in2 is empty$/)]);
});

test.each([37, 273, 1047, 819, 1252])("what our writers write in code page %i is read back", async (page) => {
  const all = "1,AA,6,A 1,AW,8,W 1,AP,9,P 1,AU,4,U 1,AF,4,F 1,AG,8,G 1,AV,0,A 1,GA,PE 2,BA,2,B 2,BM,2,U,MU";
  const record = {
    AA: "Größe",
    AW: "日本",
    AP: "-12345678901234567",
    AU: -12,
    AF: -3,
    AG: 0.5,
    AV: "[x]",
    GA: [{ BA: 513, BM: [1, 20] }],
  };
  const layout = new FileLayout({ fdt: definitionOf(all).fdt, version: 1, edition: "open", codePage: 819 });
  const bytes = new DecompressedWriter(layout, dataForm({ codePage: page })).write(
    recordFromJson(layout, record),
    999,
  );
  const header = {
    database: 1,
    file: 11,
    isn: 5,
    userId: "ME",
    terminalId: "T",
    timeMicros: 1e15,
    logBlock: 1,
    counter: 1,
    transaction: 1,
  };
  for (const framing of ["rdw", "blocked", "none"]) {
    for (const [format, written] of [
      ["adacdc", writeCdcoRecord({ ...header, change: "added", compressed: false }, bytes, codePage(page))],
      ["adasel-loginfo", writeAdaselRecord("loginfo", { ...header, image: "AI" }, bytes, codePage(page))],
      ["adasel-extended", writeAdaselRecord("extended", { ...header, image: "AI" }, bytes, codePage(page))],
    ]) {
      const frames = new FrameWriter(framing);
      frames.add(written);
      frames.endBlock();
      expect((await read(format, [frames.take()], { codePage: page }, all)).changes).toMatchObject([
        { isn: 5, user: "ME", after: record },
      ]);
    }
  }
});
