import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import { describe, expect, test } from "vitest";
import { answer, layoutOf } from "../fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson } from "../index.ts";

function find(layout, records, text, values, encoding = defaultSessionEncoding) {
  return answer(() => {
    const criterion = compileSearchBuffer(layout, text).bind(values, encoding);
    return records.filter((json) => criterion.matches(recordFromJson(layout, json)));
  });
}

describe.each([
  ["W", "open"],
  ["A", "open"],
  ["A", "mainframe"],
])("a collation descriptor on format %s in the %s edition", (format, edition) => {
  const layout = layoutOf(`1,AA,8,${format},NU CO=COLLATING(AA,'de',SECONDARY)`, edition);
  const names = ["Muller", "MÜLLER", "müller", "Mutter", "Nagel", "Öl", "Zahn", ""];
  const records = names.map((AA) => ({ AA }));
  const utf16 = sessionEncoding({ wideCharset: "UTF-16BE" });

  test.each([
    ["CO,7,W.", "M\xc3\xbcller", ["MÜLLER", "müller"]],
    ["CO,8,A.", "muller  ", ["Muller"]],
    ["CO,3,A,S,CO,3,A.", "MU\0MU\xff", ["Muller", "MÜLLER", "müller", "Mutter"]],
    ["CO,1,A,S,CO,1,A.", "np", ["Nagel", "Öl"]],
    ["CO,1,A,LT.", "a", []],
    ["CO,1,W.", "\xc3", "rsp 55/0"],
  ])("is searched by %s with %j", (text, values, expected) => {
    const found = find(layout, records, text, values);
    expect(found.map?.(({ AA }) => AA) ?? found).toEqual(expected);
  });

  test("takes a prefix in UTF-16", () => {
    expect(find(layout, records, "CO,2,W,S,CO,4,W.", "\0o\0o\xff\xff", utf16)).toEqual([{ AA: "Öl" }]);
  });

  test("gives L9 its values in order, and cannot be read from a record", () => {
    const descriptor = layout.descriptor("CO");
    const keys = records.flatMap((json) =>
      descriptor.entries(recordFromJson(layout, json)).map(({ key }) => key),
    );
    const buffer = compileFormatBuffer(layout, "CO,6,A.");
    const values = [...new Set(keys)]
      .sort()
      .map((key) => buffer.readDescriptorValue(descriptor, key, defaultSessionEncoding));
    expect(values.join("|")).toBe("muller|müller|mutter|nagel |öl    |zahn  ");
    expect(answer(() => buffer.read(layout.emptyRecord(), defaultSessionEncoding))).toBe("rsp 41/24");
  });
});

test("a collation descriptor repeats as its parent does", () => {
  const layout = layoutOf("1,GG,PE 2,AA,8,W,MU CO,UQ,XI=COLLATING(AA,PRIMARY)");
  const record = recordFromJson(layout, { GG: [{ AA: ["a", "Á", "b"] }, { AA: ["a"] }] });
  expect(
    layout
      .descriptor("CO")
      .entries(record)
      .map(({ occurrence }) => occurrence),
  ).toEqual([1, 1, 2]);
});

test("a collation key that is too long for the index is response 56", () => {
  const layout = layoutOf("1,AA,0,W,LA CO=COLLATING(AA)");
  expect([2000, 2300].map((length) => answer(() => layout.check(["a".repeat(length)])))).toEqual([
    undefined,
    "rsp 56/0",
  ]);
});

test.each([
  ["'tr'", 'the locale "tr" is not supported'],
  ["'de',IDENTICAL", "IDENTICAL is not supported"],
  ["SHIFTED", "SHIFTED is not supported"],
  ["PRIMARY,TERTIARY", "TERTIARY sets what is already set"],
])("the collation %s is refused", (attributes, reason) => {
  expect(() => layoutOf(`1,AA,8,W CO=COLLATING(AA,${attributes})`)).toThrow(`field CO: ${reason}`);
});

describe("sub- and superfields", () => {
  const layout = layoutOf("1,AA,4,A,NU 1,DT,8,U 1,MF,2,A,MU X1=SUBFN(DT(5,8)) X2=SUPFN(AA(1,2),MF(2,2))");
  const records = [
    { AA: "ABCD", DT: 20240229, MF: ["ax", "by"] },
    { DT: 19990101, MF: ["cy"] },
  ];
  const record = recordFromJson(layout, records[0]);

  test("are read, but neither updated nor indexed", () => {
    expect(compileFormatBuffer(layout, "X1,X21-N.").read(record, defaultSessionEncoding)).toBe("2024ABxABy");
    const update = () => compileFormatBuffer(layout, "X1.").update(record, "2000", defaultSessionEncoding);
    expect(answer(update)).toBe("rsp 44/1");
    expect(layout.descriptors).toEqual([]);
  });

  test("are searched by reading records", () => {
    expect(find(layout, records, "X1,LT.", "2000")).toEqual([records[1]]);
    expect(find(layout, records, "X2.", "ABy")).toEqual([records[0]]);
    expect(compileSearchBuffer(layout, "X1.").bind("2000", defaultSessionEncoding).kind).toBe("scan");
  });
});
