import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Edition } from "@inverta/api/catalog/v1/catalog";
import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { formatFdt, parseFdt } from "@inverta/fdt";
import { Random, samplesFolder } from "@inverta/test/support";
import { describe, expect, test } from "vitest";
import { everyFormatFdt, everyFormatRecords, losslessForms, separatedForm } from "../fixtures.ts";
import { compressed, decompressed, definitionOf, jsonLines, read, written } from "./fixtures.ts";

const { MAINFRAME, OPEN_SYSTEMS, SEPARATED, ADABAS_COMPRESSED } = DataFormat;
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const mainframe = (form = {}) => ({ format: MAINFRAME, ...form });
const open = (form = {}) => ({ format: OPEN_SYSTEMS, ...form });

describe("a file with every field format", () => {
  const records = everyFormatRecords(new Random(7), 24);
  const editions = [Edition.OPEN, Edition.MAINFRAME].map((edition) =>
    definitionOf(everyFormatFdt, { edition }),
  );

  test.each(Object.entries(losslessForms))("survives %s, from one edition to the other", async (_, form) => {
    for (const [from, to] of [editions, editions.toReversed()])
      expect(await read(to, await written(from, records, form), form)).toEqual(records);
  });

  test("survives separated values, which refuse text that holds the separator", async () => {
    const plain = everyFormatRecords(new Random(8), 40, { plain: true });
    expect(await read(editions[1], await written(editions[0], plain, separatedForm), separatedForm)).toEqual(
      plain,
    );
    await expect(written(editions[0], [{ AB: "a,b" }], { format: SEPARATED })).rejects.toThrow(
      "record 1, field AB: the text holds the delimiter",
    );
  });
});

describe("decompressed records", () => {
  const small = definitionOf("1,AA,4,A\n1,MF,2,P,MU\n1,VF,0,A");
  const record = { ISN: 7, AA: "AB", MF: [5, -12], VF: "HI" };
  const { ISN, ...withoutIsn } = record;

  test.each([
    [mainframe({ withIsn: true }), "0014 0000 00000007 C1C24040 02 005F 012D 03 C8C9"],
    [mainframe({ framing: "blocked", countBytes: 2 }), "0015 0000 0011 0000 C1C24040 0002 005F 012D 03 C8C9"],
    [mainframe({ recordLength: 14 }), "C1C24040 02 005F 012D 03 C8C9 4040"],
    [open({ withIsn: true }), "1000 07000000 41422020 02 005C 012D 03 4849"],
    [open({ framing: "i4length", countBytes: 2 }), "11000000 41422020 0200 005C 012D 03 4849"],
    [open({ framing: "ilength", littleEndian: false }), "000E 41422020 02 005C 012D 03 4849"],
    [open({ framing: "lf" }), "41422020 02 005C 012D 03 4849 0A"],
    [open({ framing: "crlf", fields: ["vf", "AA", "MF"] }), "03 4849 41422020 02 005C 012D 0D0A"],
    [open({ formatBuffer: "VF,3,1X,AA,2,MF1-2,2,U" }), "0A00 484920 20 4142 3035 3172"],
  ])("have the documented bytes with %j", async (form, bytes) => {
    expect(await written(small, [record], form)).toEqual(hex(bytes));
    expect(await read(small, hex(bytes), form, { pieceBytes: 1 })).toEqual([
      form.withIsn ? record : withoutIsn,
    ]);
  });

  test("MU(n) has no count, and TZ fields follow the zone", async () => {
    const fixed = definitionOf("1,MF,1,A,MU(2),NU\n1,TS,14,U,DT=E(DATETIME),TZ");
    const form = open({ framing: "none", timeZone: "Europe/Berlin", daylight: true });
    const records = [20241027003000, 20241027013000].map((TS) => ({ MF: ["A"], TS }));
    const bytes = await written(fixed, records, form);
    expect(bytes.toString("latin1")).toBe("A 20241027023000\x10\x0eA 20241027023000\0\0");
    expect(await read(fixed, bytes, form)).toEqual(records);
  });

  test("every faulty record is named by offset and field, and can be kept apart", async () => {
    const [good, badDigit, short] = ["C1C24040 00 01", "C1C24040 01 0A5F 01", "C1C240"];
    const framed = [`000A0000 ${good}`, `000C0000 ${badDigit}`, `00070000 ${short}`];
    const input = hex(framed.join(""));
    await expect(compressed(small, input, mainframe())).rejects.toThrow(
      /^record 2, offset 19, field MF1: what stands here is not a packed.*\nrecord 3, offset 26, field AA: the record is too short.*\n2 records are faulty/,
    );
    const { report } = await compressed(small, input, mainframe(), { rejectsMax: 2 });
    expect(report).toMatchObject({
      conditionCode: 4,
      rejects: [{ record: 2n, offset: 19n }, { record: 3n }],
    });
    expect(report.rejectedData).toEqual(hex(framed.slice(1).join("")));
    await expect(compressed(small, input.subarray(0, 13), mainframe(), { rejectsMax: 9 })).rejects.toThrow(
      /^record 2, offset 10, .*the input ends inside this record/,
    );
  });

  test("text in the other of EBCDIC and ASCII is not loaded as nonsense", async () => {
    const text = definitionOf("1,AA,12,A");
    await expect(read(text, "PLAIN ASCII ", mainframe({ recordLength: 12 }))).rejects.toThrow(
      "looks like ASCII",
    );
  });

  test("what a form cannot express fails, and names the way out", async () => {
    const definition = definitionOf("1,AA,2,A,NC\n1,BA,1,B");
    await expect(written(definition, [{}], open())).rejects.toThrow("--null-indicators or --empty-nulls");
    await expect(written(definition, [{ AA: "LONG" }], open())).rejects.toThrow("--truncate");
    await expect(written(definition, [{ AA: "", BA: 10 }], open({ framing: "lf" }))).rejects.toThrow(
      "line end",
    );
    await expect(written(definition, [{ AA: "" }], open({ withIsn: true }))).rejects.toThrow("has no ISN");
    const lenient = open({ framing: "none", truncate: true, emptyNulls: true });
    expect(String(await written(definition, [{}, { AA: "LONG" }], lenient))).toBe("  \0LO\0");
    await expect(read(definition, "{}", { countBytes: 2 })).rejects.toThrow("--count-bytes does not apply");
  });

  test.skipIf(!samplesFolder)("real records that Adabas compressed give their values", async () => {
    const sample = (name) => readFileSync(join(samplesFolder, name));
    const definition = definitionOf(String(sample("fdt/map-repository.fdt")));
    const expected = await read(definition, sample("data/map-repository.decoded.jsonl"));
    expect(expected).toHaveLength(9);
    expect(
      await read(definition, sample("data/map-repository.compressed.bin"), { format: ADABAS_COMPRESSED }),
    ).toEqual(expected);
  });
});

describe("the compressed format", () => {
  const definition = definitionOf("1,AA,4,A\n1,AB,2,U");

  test("notices every changed byte and every cut", async () => {
    const { bytes } = await compressed(definition, '{"AA":"A","AB":1}');
    for (let at = 0; at < bytes.length; at++) {
      const changed = Buffer.from(bytes);
      changed[at] ^= 0x10;
      for (const faulty of [changed, bytes.subarray(0, at)])
        await expect(decompressed(faulty)).rejects.toThrow(
          /damaged|cut short|neither an export|format version/,
        );
    }
    await expect(decompressed(Buffer.concat([bytes, bytes]))).rejects.toThrow("more follows");
    bytes[9] = 2;
    await expect(decompressed(bytes)).rejects.toThrow(
      "format version 2, and this release reads only version 1",
    );
  });

  test("moves records to another FDT by their names, and drops a field only when told", async () => {
    const { bytes } = await compressed(definition, '{"AA":"Ä","AB":12}');
    expect(await read(definitionOf("1,ZZ,1,A\n1,AB,4,F,MU\n1,AA,8,W"), bytes)).toEqual([
      { ZZ: "", AB: [12], AA: "Ä" },
    ]);
    await expect(read(definitionOf("1,AB,2,U"), bytes)).rejects.toThrow("field AA is not in the file's FDT");
    expect(await read(definitionOf("1,AB,2,U"), bytes, { fields: ["AB"] })).toEqual([{ AB: 12 }]);
  });

  test("keeps logically deleted fields, which no other format has", async () => {
    const fdt = "1,AA,4,A\n1,AB,4,A,NU\n1,PG,PE\n2,PA,1,U\n2,LB,0,A,LB";
    const record = { AA: "Ä", AB: "B", PG: [{ PA: 1, LB: "é".repeat(999) }] };
    const { fields } = parseFdt(fdt);
    const hidden = fields.map((field) =>
      ["AA", "LB"].includes(field.name) ? { ...field, deleted: true, hidden: true } : field,
    );
    const deleted = definitionOf(formatFdt({ fields: hidden, derived: [] }), { codePage: 37 });
    const { bytes } = await compressed(
      deleted,
      (await compressed(definitionOf(fdt), jsonLines([record]))).bytes,
    );
    expect(await read(deleted, bytes)).toEqual([{ AB: "B", PG: [{ PA: 1 }] }]);
    expect(await read(definitionOf(fdt), bytes)).toEqual([record]);
    expect(await read(definitionOf("1,AB,1,A\n1,PG,PE\n2,PA,1,U"), bytes)).toEqual([
      { AB: "B", PG: [{ PA: 1 }] },
    ]);
    await expect(read(deleted, "AA,AB\nx,y", { format: DataFormat.CSV })).rejects.toThrow('no field "AA"');
  });

  test("carries large values, also past records that are skipped", async () => {
    const large = definitionOf("1,LB,0,A,LB,MU");
    const records = [1, 2].map((ISN) => ({ ISN, LB: [`${ISN}é`.repeat(140_000), "short", "x".repeat(300)] }));
    const { bytes } = await compressed(large, jsonLines(records), {}, { pieceBytes: 65_536 });
    expect(await read({ ...large, codePage: 37 }, bytes, {}, { skip: 1n })).toEqual([records[1]]);
  });
});

test("skip and count choose records, and input that remains is a warning", async () => {
  const definition = definitionOf("1,AA,1,U");
  const input = `broken\n${jsonLines([{ AA: 2 }, { AA: 3 }])}`;
  const form = { format: DataFormat.JSON_LINES };
  expect(await read(definition, input, form, { skip: 1n, count: 1n })).toEqual([{ AA: 2 }]);
  expect((await compressed(definition, input, form, { skip: 1n, count: 1n })).report.conditionCode).toBe(4);
  expect((await compressed(definition, input, form, { skip: 1n, count: 2n })).report.conditionCode).toBe(0);
  await expect(read(definition, input)).rejects.toThrow("if the input is not JSON lines, give --format");
  await expect(read(definition, '{"AA":"x"}\n'.repeat(500))).rejects.toThrow(
    "100 or more records are faulty",
  );
});
