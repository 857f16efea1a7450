import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toJson } from "@bufbuild/protobuf";
import { LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import { temporaryFolder } from "@inverta/test/support";
import { Command } from "commander";
import { expect, test } from "vitest";
import { addLayoutOptions, parseLayoutOptions } from "./layout-options.ts";
import { writeLayout } from "./layout-run.ts";

const flagsOf = (line) => addLayoutOptions(new Command()).parse(line.split(" "), { from: "user" }).opts();
const parsed = (line) => toJson(LayoutOptionsSchema, parseLayoutOptions(flagsOf(line)));

test("flags become options", () => {
  const line =
    "--fields AA,AB --occurrences 5,INCOME=12 --counts all --signs AB --mask AB=Z,ZZ9- --width AA=30 " +
    "--time-differential -05:30 --delimiter tab --line-end crlf --output-code-page 1252 --generate cobol";
  expect(parsed(line)).toEqual({
    fields: ["AA", "AB"],
    fieldOptions: { INCOME: { occurrences: 12 }, AB: { sign: true, mask: "Z,ZZ9-" }, AA: { width: 30 } },
    occurrences: 5,
    counts: true,
    timeDifferentialMinutes: -330,
    delimiter: "\t",
    lineEnd: "LINE_END_CRLF",
    codePage: 1252,
    generate: ["GENERATED_KIND_COBOL"],
  });
});

test.each([
  ["--occurrences AA=0", "a whole number from 1"],
  ["--width AA", "FIELD=VALUE"],
  ["--time-differential 25", "hours and minutes"],
  ["--generate db2", "--generate knows"],
])("%s is wrong usage", (line, message) => {
  expect(() => parsed(line)).toThrow(message);
});

test("a layout from an FDT alone can be saved by any editor, and then widened by flags", async () => {
  const out = temporaryFolder();
  const [fdt, saved] = [join(out, "a.fdt"), join(out, "saved.json")];
  writeFileSync(fdt, "1,AA,4,A\n1,AB,2,U,MU\n");
  const listing = async (line) => {
    await writeLayout({ db: 1, file: 7, fdt, format: "fixed", out, ...flagsOf(line) });
    return readFileSync(join(out, "7.layout"), "utf8").replace(/ +/g, " ").split("\n").slice(10, -1);
  };
  expect(await listing("--occurrences 2")).toEqual(["AA 58 4 text", "AB_1 62 2 digits", "AB_2 64 2 digits"]);
  const json = readFileSync(join(out, "7.layout.json"), "utf8");
  writeFileSync(saved, `\ufeff${json.replaceAll("\n", "\r\n")}`, "utf16le");
  expect(await listing(`--layout ${saved} --width aa=6 --occurrences AB=1 --signs all`)).toEqual([
    "AA 58 6 text",
    "AB_1 64 3 signed-digits",
  ]);
});
