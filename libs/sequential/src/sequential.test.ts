import { fromByteString } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { defaultCodePage, FileLayout, recordFromJson } from "@inverta/record";
import { describe, expect, test } from "vitest";
import {
  adaselDataBytesMax,
  DecompressedWriter,
  dataForm,
  FrameWriter,
  microsOfStoreClock,
  storeClockOf,
  writeAdaselRecord,
  writeCdcoRecord,
} from "./index.ts";

const hex = (text) => text.replace(/\s/g, "").toLowerCase();
const ebcdic = dataForm().encoding.codePage;
const timeMicros = Date.parse("2000-01-01T00:00:00.755Z") * 1000;

function decompress(fdt, json, { edition = "open", leniency = {}, bytesMax = 1000, ...form } = {}) {
  const definition = { fdt: parseFdt(fdt.replaceAll(" ", "\n")), version: 1, edition };
  const layout = new FileLayout({ ...definition, codePage: defaultCodePage(edition) });
  return new DecompressedWriter(layout, dataForm(form), leniency).write(
    recordFromJson(layout, json),
    bytesMax,
  );
}

function framed(framing, records) {
  const frames = new FrameWriter(framing);
  for (const record of records) frames.add(record);
  frames.endBlock();
  return frames.take();
}

describe.each(["open", "mainframe"])("a record of the %s edition", (edition) => {
  test("becomes a CDCO record, byte for byte", () => {
    const json = { AA: "50005800", AB: 12345, AC: ["EN", "FR"] };
    const data = decompress("1,AA,8,A 1,AB,3,P 1,AC,2,A,MU", json, { edition });
    const header = {
      database: 12,
      file: 11,
      isn: 1001,
      userId: "USER1",
      change: "updated",
      compressed: false,
    };
    const record = writeCdcoRecord({ ...header, timeMicros, counter: 1 }, data, ebcdic);
    expect(framed("rdw", [record]).toString("hex")).toBe(
      hex(`0054 0000 C3C4C3D6 000C 000B 000003E9 00000010 ${"00".repeat(20)} E4E2C5D9F1404040
        08 00 00 00 B3611840 00000001 ${"00".repeat(8)} F5F0F0F0F5F8F0F0 12345F 02 C5D5 C6D9`),
    );
  });

  const berlin = { timeZone: "Europe/Berlin", codePage: 819 };
  test.each([
    [
      "1,AA,4,A 1,MF,2,P,MU 1,VF,0,A",
      { AA: "AB", MF: [5, -12], VF: "HI" },
      {},
      "C1C24040 02 005F 012D 03 C8C9",
    ],
    [
      "1,AA,4,A 1,MF,2,P,MU 1,VF,0,A",
      { AA: "AB", MF: [5, -12], VF: "HI" },
      { codePage: 819 },
      "41422020 02 005C 012D 03 4849",
    ],
    ["1,GR 2,AA,2,A 2,AB,2,U 1,AC,2,P 1,AD,2,B 1,AE,1,A,MU 1,AF,0,A", {}, {}, "4040 F0F0 000F 0000 00 02 40"],
    [
      "1,AA,3,U 1,AB,2,F 1,AC,3,B 1,AD,4,G",
      { AA: -12, AB: -2, AC: 258, AD: 1 },
      {},
      "F0F1D2 FFFE 000102 41100000",
    ],
    ["1,AA,3,U 1,AD,4,G", { AA: -12, AD: 1 }, { codePage: 819 }, "303172 3F800000"],
    ["1,AA,15,P", { AA: "1234567890123456789012345678" }, {}, "01234567890123456789012345678F"],
    [
      "1,PE,PE 2,AA,1,A 2,AB,1,B,MU",
      { PE: [{ AA: "A", AB: [7, 8] }, { AA: "B" }] },
      { countBytes: 2 },
      "0002 C1 0002 07 08 C2 0000",
    ],
    ["1,AA,0,A,LA 1,AB,0,A,LB,NU 1,AC,0,A,LB,NU,NB", { AA: "A" }, {}, "0003 C1 00000005 40 00000004"],
    [
      "1,AA,1,A 1,AB,4,W 1,AC,1,A,NV",
      { AA: "Ä", AB: "€" },
      { codePage: 273, wideCodePage: 4095 },
      `4A 20AC0020 ${edition === "open" ? 20 : 40}`,
    ],
    ["1,AA,8,P,DT=E(DATETIME),TZ", { AA: 20250701100000 }, {}, "020250701100000F"],
    [
      "1,AA,8,P,DT=E(DATETIME),TZ",
      { AA: 20250701100000 },
      { ...berlin, daylight: true },
      "020250701120000C 0E10",
    ],
    [
      "1,AA,8,P,DT=E(DATETIME),TZ",
      { AA: 20250101100000 },
      { ...berlin, daylight: true },
      "020250101110000C 0000",
    ],
  ])("%s is decompressed from %j with %j", (fdt, json, form, expected) => {
    expect(fromByteString(decompress(fdt, json, { ...form, edition })).toString("hex")).toBe(hex(expected));
  });

  test.each([
    ["1,AA,2,A", { AA: "ABC" }, "field AA: the text is longer than its standard length of 2"],
    ["1,AA,1,P", { AA: 10 }, "field AA: the number does not fit 1 bytes of format P"],
    ["1,AA,2,U,NC", {}, "field AA: the value is null"],
    [
      "1,AA,1,B,MU",
      { AA: Array(192).fill(1) },
      "field AA: more than 191 occurrences need counts of two bytes",
    ],
    ["1,AA,250,A,MU", { AA: Array(4).fill("A") }, "more than the 1000 bytes"],
  ])("%s loses nothing in silence", (fdt, json, message) => {
    expect(() => decompress(fdt, json, { edition })).toThrow(message);
  });
});

test("leniency cuts text and empties nulls, and reports each", () => {
  const reports = [];
  const leniency = {
    onTextCut: (field) => reports.push(`cut ${field}`),
    onNullEmptied: (field) => reports.push(`null ${field}`),
  };
  expect(decompress("1,AA,2,A 1,AB,2,U,NC", { AA: "ABC" }, { leniency, codePage: 819 })).toBe("AB00");
  expect(reports).toEqual(["cut AA", "null AB"]);
});

test.each([
  ["plain", "AI", "0010 0000 C1C9 000B 0008 000003E9 C1C2"],
  ["plain", "C5", "000C 0000 C3F5 000B 0004 C1C2"],
  [
    "loginfo",
    "BI",
    "0028 0000 C2C9 000B E4F1404040404040 F5F6F7F8 00000000 00000009 B3611840 0008 000003E9 C1C2",
  ],
  [
    "extended",
    "AI",
    `0048 0000 C1C9 000B E4F1404040404040 F1F2F3F4F5F6F7F8 00000000 00000009 B3611840 40 00 00000003 ${"00".repeat(22)} 0008 000003E9 C1C2`,
  ],
])("ADASEL's %s layout holds a %s record", (layout, image, expected) => {
  const header = {
    image,
    file: 11,
    isn: 1001,
    userId: "U1",
    terminalId: "12345678",
    logBlock: 9,
    transaction: 3,
  };
  const record = writeAdaselRecord(layout, { ...header, timeMicros }, "\xc1\xc2", ebcdic);
  expect(framed("rdw", [record]).toString("hex")).toBe(hex(expected));
  const longest = writeAdaselRecord(
    layout,
    { ...header, image: "AI", timeMicros },
    "A".repeat(adaselDataBytesMax(layout, "rdw")),
    ebcdic,
  );
  expect(framed("rdw", [longest]).readUInt16BE()).toBe(0xffff);
});

test("blocks hold whole records, up to 32,760 bytes", () => {
  const bytes = framed(
    "blocked",
    [16_374, 16_374, 1].map((length) => Buffer.alloc(length, 1)),
  );
  expect(bytes.toString("hex", 0, 8)).toBe("7ff800003ffa0000");
  expect(bytes.toString("hex", 32_760)).toBe("000900000005000001");
  expect(framed("none", [Buffer.from("ab"), Buffer.from("c")]).toString()).toBe("abc");
});

test.each(["1980-01-01", "2042-09-17", "2042-09-19"])(
  "the store clock of %s comes back to within a tick",
  (day) => {
    const micros = Date.parse(day) * 1000;
    expect(Math.floor((micros - microsOfStoreClock(storeClockOf(micros))) / 2 ** 20)).toBe(0);
  },
);
