import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { answer, layoutOf, x } from "../fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson, recordToJson } from "../index.ts";

const seeded = { seed: 1, numRuns: 300 };
const inZone = (timeZone) => sessionEncoding({ timeZone });
const paris = inZone("Europe/Paris");
const [summer, winter] = [x("100E"), x("0000")];
const fieldOf = (mask, options = "") => layoutOf(`1,DT,20,U,DE,DT=E(${mask})${options}`);

function read(layout, DT, text, encoding = defaultSessionEncoding) {
  return answer(() => compileFormatBuffer(layout, text).read(recordFromJson(layout, { DT }), encoding));
}

function write(layout, text, buffer, encoding = defaultSessionEncoding) {
  return answer(() => {
    const record = compileFormatBuffer(layout, text).update(layout.emptyRecord(), buffer, encoding);
    const json = recordToJson(layout, record);
    return (json.GR ?? json).DT;
  });
}

describe.each([
  ["TIMESTAMP", "20240229123456789012", "DATE", "20240229"],
  ["TIMESTAMP", "20240229123456789012", "DATETIME", "20240229123456"],
  ["TIMESTAMP", "20240229123456789012", "NATTIME", "638763428967"],
  ["TIMESTAMP", "20240229123456789012", "XTIMESTAMP", "1709210096789012"],
  ["NATTIME", "638763428967", "TIMESTAMP", "20240229123456700000"],
  ["NATTIME", "621671328000", "UNIXTIME", "0"],
  ["DATE", "10101", "NATDATE", "365"],
  ["DATE", "15820101", "NATDATE", "577813"],
  ["DATE", "19520130", "NATDATE", "712981"],
  ["NATDATE", "3652423", "DATETIME", "99991231000000"],
  ["UNIXTIME", "0", "DATETIME", "19700101000000"],
  ["XTIMESTAMP", "-1", "DATETIME", "19691231235959"],
  ["DATE", "0", "UNIXTIME", "0"],
  ["NATDATE", "0", "DATE", "0"],
  ["TIME", "235959", "TIME", "235959"],
])("%s %s is %s %s", (from, value, to, expected) => {
  test("when read", () => {
    expect(read(fieldOf(from), value, `DT,20,U,E(${to}).`)).toBe(expected.padStart(20, "0"));
  });

  test("when written", () => {
    const buffer = read(fieldOf(from), value, "DT,11,P.");
    expect(write(fieldOf(to), `DT,11,P,E(${from}).`, buffer)).toBe(expected);
  });
});

test.each([
  ["NATDATE", 364, 21],
  ["NATDATE", 3652424, 21],
  ["DATE", 120240101, 21],
  ["DATE", -20240101, 21],
  ["UNIXTIME", 253402300800, 21],
  ["DATE", 101, 23],
  ["DATE", 20241301, 24],
  ["DATE", 20230229, 25],
  ["DATE", 19000229, 25],
  ["DATE", 20240100, 25],
  ["TIME", 240000, 26],
  ["DATETIME", 20240101006000, 27],
  ["TIME", 60, 28],
])("%s %i is 55/%i with a mask, and passes without", (mask, value, subcode) => {
  const layout = fieldOf(mask);
  const buffer = read(layout, value, "DT.");
  expect(read(layout, value, `DT,E(${mask}).`)).toBe(`rsp 55/${subcode}`);
  expect(write(layout, `DT,E(${mask}).`, buffer)).toBe(`rsp 55/${subcode}`);
  expect(write(layout, "DT.", buffer)).toBe(String(value));
});

test.each([
  ["DATETIME", "DT,6,U,E(TIME).", "000001"],
  ["DATETIME", "DT,4,F,E(DATE).", x("65D73401")],
  ["DATETIME", "DT,7,U,E(DATE).", "rsp 55/0"],
  ["DATETIME", "DT,8,A,E(DATE).", "rsp 41/0"],
  ["DATETIME", "DT,E(WEEK).", "rsp 41/0"],
  ["DATETIME", "DTD.", "rsp 41/18"],
  ["DATE", "DT,E(TIME).", "rsp 41/0"],
  ["TIME", "DT,E(NATDATE).", "rsp 41/0"],
  ["TIME", "DT,E(DATETIME).", "rsp 41/0"],
])("a %s field read with %s", (mask, text, expected) => {
  expect(read(fieldOf(mask), 20240229000001, text)).toBe(expected);
});

test("a time of day cannot be written to a field that has a date", () => {
  expect(write(fieldOf("DATETIME"), "DT,6,E(TIME).", "120000")).toBe("rsp 41/0");
});

test("an unknown date makes an NC field null, and a null reads as zero", () => {
  const layout = fieldOf("UNIXTIME", ",NC");
  expect(write(layout, "DTS,DT,1,E(DATE).", "\x00\x000")).toBeNull();
  expect(write(layout, "DT,1,E(UNIXTIME).", "0")).toBe("0");
  expect(read(layout, null, "DTS,DT,8,E(DATE).")).toBe("\xff\xff00000000");
});

test("every moment survives each mask that can hold it", async () => {
  const layout = fieldOf("XTIMESTAMP");
  const seconds = fc.bigInt(-62_135_596_800n, 253_402_300_799n);
  await fc.assert(
    fc.property(seconds, fc.constantFrom("DATETIME", "TIMESTAMP", "NATTIME", "UNIXTIME"), (second, mask) => {
      const micros = String(second * 1_000_000n);
      const text = `DT,11,P,E(${mask}).`;
      expect(write(layout, text, read(layout, micros, text))).toBe(micros);
    }),
    seeded,
  );
});

describe("TZ fields", () => {
  const layout = layoutOf("1,GR 2,DT,14,U,DE,TZ,DT=E(DATETIME)");

  test.each([
    ["Europe/Paris", 20240115120000, "20240115130000", winter],
    ["Europe/Paris", 20240715233000, "20240716013000", summer],
    ["Europe/Paris", 20241027003000, "20241027023000", summer],
    ["Europe/Paris", 20241027013000, "20241027023000", winter],
    ["Europe/Paris", 18000101000000, "18000101000921", winter],
    ["America/New_York", 20090214160000, "20090214110000", winter],
    ["Australia/Lord_Howe", 20240115000000, "20240115110000", x("0807")],
    ["Europe/Moscow", 20130701000000, "20130701040000", winter],
    ["Asia/Kolkata", 20240101000000, "20240101053000", winter],
    ["Asia/Kolkata", 0, "00000000000000", winter],
  ])("in %s, %i is shown and given as %s", (zone, stored, local, daylight) => {
    for (const text of ["DT,E(DATETIME),DTD.", "DT,DTD.", "GR,DTD."]) {
      expect(read(layout, stored, text, inZone(zone))).toBe(local + daylight);
      expect(write(layout, text, local + daylight, inZone(zone))).toBe(stored);
    }
  });

  test.each([
    ["DT.", "20241027023000", 20241027013000],
    ["DT,8,E(DATE).", "20240701", 20240630220000],
    ["DT,1,E(UNIXTIME).", "1", 19700101000001],
    ["DT.", "20240331023000", "rsp 55/22"],
    ["DTD,DT.", `${summer}20240115120000`, "rsp 55/31"],
    ["DT.", "00010101000000", "rsp 55/21"],
  ])("%s with %j in Paris", (text, buffer, expected) => {
    expect(write(layout, text, buffer, paris)).toBe(expected);
  });

  test("a session without a zone gets UTC, unless it asks for a local time", () => {
    const results = ["DT.", "DT,10,E(UNIXTIME).", "DT,E(DATETIME).", "DTD."].map((text) =>
      read(layout, 20240229123456, text),
    );
    expect(results).toEqual(["20240229123456", "1709210096", "rsp 55/30", "rsp 55/30"]);
    expect(write(layout, "DT,DTD.", `20240229123456${winter}`)).toBe("rsp 55/30");
  });

  test("a UNIXTIME field is local only under another mask", () => {
    const unix = fieldOf("UNIXTIME", ",TZ");
    expect(read(unix, 1, "DT,1,DT,14,E(DATETIME).", paris)).toBe("119700101010001");
  });

  test("each value of a list has its own daylight offset", () => {
    const list = layoutOf("1,DT,14,U,MU,TZ,DT=E(DATETIME)");
    const buffer = `${"20241027023000".repeat(2)}${winter}${summer}`;
    expect(write(list, "DT1-2,DTD1-2.", buffer, paris)).toEqual([20241027013000, 20241027003000]);
  });

  test("with its daylight offset, every instant survives any zone", async () => {
    const unix = fieldOf("UNIXTIME", ",TZ");
    const zones = fc.constantFrom("Europe/Dublin", "America/Sao_Paulo", "Pacific/Chatham", "Africa/Cairo");
    const halfHours = fc.integer({ min: 850_000, max: 1_000_000 });
    await fc.assert(
      fc.property(zones, halfHours, (zone, halfHour) => {
        const text = "DT,E(DATETIME),DTD.";
        const local = read(unix, halfHour * 1800, text, inZone(zone));
        expect(write(unix, text, local, inZone(zone))).toBe(String(halfHour * 1800));
      }),
      seeded,
    );
  });

  const stored = [20241026120000, 20241027003000, 20241027013000];
  const twice = "20241027023000";

  test.each([
    ["DT.", twice, [2]],
    ["DT,D,DTD.", twice + summer, [1]],
    ["DTD,D,DT,GE.", summer + twice, [1, 2]],
    ["DT,D,DTD,S,DT,D,DTD.", twice + summer + twice + winter, [1, 2]],
    ["DT,8,E(DATE),LT.", "20241027", [0]],
    ["DT,D,DTD.", twice + x("0100"), "rsp 55/31"],
    ["DT,E(DATETIME).", "20241301000000", "rsp 55/24"],
    ["DTD.", summer, "rsp 61/0"],
    ["DT,6,E(TIME).", "120000", "rsp 61/0"],
    ["DT,8,E7.", "", "rsp 61/0"],
  ])("%s searches in the session's zone", (text, values, expected) => {
    const found = answer(() => {
      const criterion = compileSearchBuffer(layout, text).bind(values, paris);
      return stored.flatMap((DT, index) => (criterion.matches(recordFromJson(layout, { DT })) ? index : []));
    });
    expect(found).toEqual(expected);
  });

  test("L9 converts too", () => {
    const descriptor = layout.descriptor("DT");
    const [{ key }] = descriptor.entries(recordFromJson(layout, { DT: 20240630220000 }));
    const format = compileFormatBuffer(layout, "DT,8,E(DATE).");
    expect(format.readDescriptorValue(descriptor, key, paris)).toBe("20240701");
  });
});
