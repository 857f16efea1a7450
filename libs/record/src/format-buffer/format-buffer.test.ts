import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import { describe, expect, test } from "vitest";
import { answer, layoutOf, staffDefinitions, staffRecords, x } from "../fixtures.ts";
import { compileFormatBuffer, recordFromJson, recordToJson } from "../index.ts";

const staff = layoutOf(staffDefinitions);
const records = staffRecords(staff);
const mainframe = sessionEncoding({ architecture: 2 });

function read(layout, record, text, encoding = defaultSessionEncoding) {
  return answer(() => compileFormatBuffer(layout, text).read(record, encoding));
}

function update(layout, record, text, recordBuffer, encoding = defaultSessionEncoding) {
  const before = structuredClone(record);
  return answer(() => {
    const updated = compileFormatBuffer(layout, text).update(record, recordBuffer, encoding);
    layout.check(updated);
    expect(record).toEqual(before);
    expect(layout.decompress(layout.compress(updated))).toEqual(updated);
    return recordToJson(layout, updated);
  });
}

describe("reading", () => {
  test.each([
    [1, "AA,AB,AC.", `K001ADAMS ${x("00120C")}`],
    [1, "AA,2X,'-',AB,0.", "K001  -\x06ADAMS"],
    [2, "AC,3,U,AC,2,F.", x("303075 FBFF")],
    [2, "AC,2,B.", "rsp 55/0"],
    [5, "AC,8,A.", "10043   "],
    [5, "AC,2,P.", "rsp 55/0"],
    [5, "AC,8,E7.", " 100.43 "],
    [1, "DA,7,U,E(NATDATE).", "0719528"],
    [2, "DA,7,U,E(NATDATE).", "0000000"],
    [1, "MFC,MF1-N,MFN,MF4.", "\x03XXYYZZZZ  "],
    [1, "GBC,GB1-2.", x("02 05 3230 06 3235")],
    [2, "ANS,AN.", "\xff\xff00"],
    [2, "AN.", "rsp 55/10"],
    [3, "ANS,AN.", "\0\x0000"],
    [1, "LOL,LO,*.", `${x("05000000")}HELLO`],
    [1, "LO.", `${x("09000000")}HELLO`],
    [3, "LO.", x("04000000")],
    [1, "AA", "rsp 40/1"],
    [1, "ZZ.", "rsp 41/4"],
    [3, "MFC,MF1-N.", "\0"],
    [3, "AB,0.", "\x02 "],
    [1, ".", ""],
    [1, "AA-AC.", `K001ADAMS ${x("00120C")}`],
    [1, "MF,MF.", "XXYY"],
    [1, "BB1-N,BBN,BB3.", "20252500"],
    [1, "SP.", "AD01"],
    [1, "AB,2.", "rsp 55/1"],
    [1, "AB,6,P.", "rsp 41/0"],
    [1, "AC,3,F.", "rsp 44/6"],
    [1, "BA.", "rsp 41/0"],
    [1, "AA1.", "rsp 41/6"],
    [1, "AC-MV.", "rsp 41/6"],
    [1, "MF0.", "rsp 41/0"],
    [1, "256X.", "rsp 41/1"],
    [1, "AA,*.", "rsp 41/11"],
    [1, "AAS.", "rsp 41/0"],
    [1, "AA,8,U,E(DATE).", "rsp 41/30"],
    [1, "DAD.", "rsp 41/18"],
    [1, "AA(1,2).", "rsp 41/32"],
    [3, "C.", `\x05K003${x("C1 020C C1 00 00 020C")}`],
  ])("ISN %i with %s", (isn, text, expected) => {
    expect(read(staff, records.get(isn), text)).toBe(expected);
  });

  test("the mainframe edition cuts text, signs with F and reads one empty value of none", () => {
    const layout = layoutOf(staffDefinitions, "mainframe");
    const stored = staffRecords(layout);
    expect(read(layout, stored.get(1), "AB,2,AC.")).toBe(`AD${x("00120F")}`);
    expect(read(layout, stored.get(3), "MFC,MF1-N.")).toBe("\0  ");
    expect(read(layout, stored.get(2), "AA,1X,AC,2,U,AC,2,F.", mainframe)).toBe(x("D2F0F0F2 40 F0D5 FFFB"));
  });

  test("a closing * element is cut to the record buffer", () => {
    expect(compileFormatBuffer(staff, "AA,LO,*.").read(records.get(1), defaultSessionEncoding, 6)).toBe(
      "K001HE",
    );
  });

  test("an indicator gives the full length of cut text", () => {
    const layout = layoutOf("1,AA,8,A,NC");
    expect(read(layout, recordFromJson(layout, { AA: "ABCDE" }), "AAS,AA,2.")).toBe("\x05\0AB");
  });

  test("values in occurrences are read by both indexes, within bounds", () => {
    const layout = layoutOf("1,GG,PE 2,CA,1,A 2,CB,1,A,MU SS=CA(1,1),CB(1,1)");
    const record = recordFromJson(layout, {
      GG: [
        { CA: "x", CB: ["a", "b"] },
        { CA: "y", CB: Array(300).fill("c") },
      ],
    });
    expect(read(layout, record, "CB1(1-N),CB1-2(2),CBN(N),CB1-NC,2,SS1(1-N).")).toBe(
      `abbcc${x("0200 2C01")}xaxb`,
    );
    expect(read(layout, record, "CB2C.")).toBe("rsp 55/9");
    expect(answer(() => compileFormatBuffer(layout, "CB1-65534(1-65534)."))).toBe("rsp 53/0");
    expect(read(layout, record, `${"CB1-N(1-N),253,".repeat(40)}CA1.`)).toBe("rsp 53/0");
  });

  test("L9 takes the descriptor alone", () => {
    const [{ key }] = staff.descriptor("BA").entries(records.get(1));
    const value = (text) =>
      answer(() =>
        compileFormatBuffer(staff, text).readDescriptorValue(
          staff.descriptor("BA"),
          key,
          defaultSessionEncoding,
        ),
      );
    expect(["BA,2,U.", "BA,AA.", "AA.", "AN."].map(value)).toEqual([
      "05",
      "rsp 44/5",
      "rsp 43/0",
      "rsp 41/7",
    ]);
  });
});

describe("updating", () => {
  test.each([
    [1, "MF2,MV2.", "    ", { MF: ["XX", "ZZ"], MV: ["XX", "", "ZZ"] }],
    [2, "MF4,MV3.", "QQQQ", { MF: ["YY", "QQ"], MV: ["", "", "QQ"] }],
    [
      1,
      "MF,GB4.",
      "QQ\x0850",
      { MF: ["QQ"], GB: [{ BA: 5 }, { BA: 6 }, { BA: 0, BB: 0 }, { BA: 8, BB: 50 }] },
    ],
    [1, "MF1,MF3.", "  QQ", { MF: ["YY", "QQ"] }],
    [2, "MFN,BAN,BBN.", "QQ\x0911", { MF: ["YY", "QQ"], GB: [{ BA: 6 }, { BA: 9, BB: 11 }] }],
    [1, "GB2.", "\x0000", { GB: [{ BA: 5 }] }],
    [1, "GB1.", "\x0000", { GB: [{ BA: 0 }, { BA: 6 }] }],
    [1, "AN,ANS.", "  \xff\xff", { AN: null }],
    [2, "ANS.", "\0\0", { AN: 0 }],
    [2, "AN,ANS.", "42\0\0", { AN: 42 }],
    [1, "2X,'ab',GBC,MFC,AB,0.", "......\x0bLONGER ONE", { AB: "LONGER ONE", AA: "K001" }],
    [1, "LOL,AA,LO,*.", `${x("03000000")}K009hi `, { AA: "K009", LO: "hi " }],
    [1, "AC,2,F.", x("FBFF"), { AC: -5 }],
  ])("ISN %i with %s", (isn, text, recordBuffer, expected) => {
    expect(update(staff, records.get(isn), text, recordBuffer)).toMatchObject(expected);
  });

  test.each([
    ["AA,AB.", "K001", "rsp 53/0"],
    ["AA,AA.", "K001K002", "rsp 44/1"],
    ["MF1-2,MF2.", "aabbcc", "rsp 44/1"],
    ["MF,MF3.", "aabb", "rsp 44/1"],
    ["MF1-N.", "aa", "rsp 44/1"],
    ["SP.", "AD01", "rsp 44/1"],
    ["C.", "", "rsp 44/1"],
    ["LO,*.", "x", "rsp 44/1"],
    ["LOL.", "\0\0\0\0", "rsp 44/1"],
    ["AC.", "123", "rsp 55/0"],
    ["AC,3,A.", "123", "rsp 41/0"],
    ["BA1,2,F.", x("FFFF"), "rsp 55/0"],
    ["AB,0.", "\0", "rsp 52/0"],
    ["ANS.", "\x05\0", "rsp 52/0"],
  ])("%s is refused", (text, recordBuffer, expected) => {
    expect(update(staff, records.get(1), text, recordBuffer)).toBe(expected);
  });

  test("a failure names the field and its place in the record buffer", () => {
    const format = compileFormatBuffer(staff, "AA,AN.");
    expect(() => format.update(staff.emptyRecord(), "K0011-", defaultSessionEncoding)).toThrow(
      expect.objectContaining({ field: "AN", offset: 4, buffer: "R" }),
    );
  });

  test.each([
    ["1,AA,2,A,FI", "AA,3.", "abc", "rsp 55/0"],
    ["1,AA,2,A,FI", "AA,3.", "ab ", { AA: "ab" }],
    ["1,AA,1,A 1,NN,1,A,NC,NN", "AA.", "a", "rsp 52/0"],
    ["1,AA,4,W", "AA.", "a\xff  ", "rsp 55/0"],
    ["1,AA,4,W", "AA,1,A.", "\xe9", { AA: "é" }],
    ["1,AA,4,A,NV", "AA,1,W.", "a", "rsp 55/5"],
    ["1,AA,2,B,HF", "AA.", x("0102"), { AA: 258 }],
    ["1,AA,8,B", "AA.", x("FFFFFFFFFFFFFFFF"), { AA: "18446744073709551615" }],
    ["1,AA,4,G", "AA.", x("0040EDC2"), { AA: -118.625 }],
    ["1,AA,4,G", "AA.", x("0000C07F"), "rsp 55/0"],
    ["1,GG,PE 2,AA,1,A,MU", "AA1-5(65534).", "abcde", "rsp 49/0"],
  ])("%s updated by %s", (definitions, text, recordBuffer, expected) => {
    const layout = layoutOf(definitions);
    expect(update(layout, layout.emptyRecord(), text, recordBuffer)).toEqual(expected);
  });

  test("a mainframe caller's floats, UTF-16 and bad digits", () => {
    const layout = layoutOf("1,GG,4,G 1,WW,6,W 1,PP,1,P", "mainframe");
    const encoding = sessionEncoding({ wideCodePage: 4095 }, mainframe);
    const buffer = x("C276A000 20AC00200020");
    expect(update(layout, layout.emptyRecord(), "GG,WW.", buffer, encoding)).toMatchObject({
      GG: -118.625,
      WW: "€",
    });
    expect(read(layout, recordFromJson(layout, { GG: -118.625, WW: "€" }), "GG,WW.", encoding)).toBe(buffer);
    expect(update(layout, layout.emptyRecord(), "WW,3.", "abc", encoding)).toBe("rsp 55/6");
    expect(update(layout, layout.emptyRecord(), "PP.", "\x11", encoding)).toBe("rsp 52/0");
  });
});

test.each([
  ["1,AA,2,B,MU", "AA1-65534.", "AAC", "rsp 45/0"],
  ["1,GG,PE 2,AA,2,B", "GG1-65534.", "GGC", "rsp 10/0"],
])("%s holds 65,534 items, counted in two bytes", (definitions, all, count, overflow) => {
  const layout = layoutOf(definitions);
  const buffer = Buffer.from(Uint16Array.from(Array(65_534).keys()).buffer).toString("latin1");
  const written = compileFormatBuffer(layout, all).update(
    layout.emptyRecord(),
    buffer,
    defaultSessionEncoding,
  );
  const record = layout.decompress(layout.compress(written));
  expect(read(layout, record, `${count},2,AA1-N.`)).toBe(x("FEFF") + buffer);
  expect(read(layout, record, `${count}.`)).toBe("rsp 55/9");
  expect(read(layout, record, "AA65535.")).toBe("rsp 41/0");
  expect(update(layout, record, "AAN.", "ab")).toBe(overflow);
});
