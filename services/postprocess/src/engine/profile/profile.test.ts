import { ProfileSchema } from "@inverta/api/postprocess/v1/profile";
import { expect, test } from "vitest";
import { planFor } from "../fixtures.ts";
import { overlay } from "./overlay.ts";
import { parseProfile, profileToJson } from "./profile-file.ts";

const profileOf = (json) => parseProfile(JSON.stringify(json));

test("a profile file reads back as it is written, and in protobuf's spelling", () => {
  const json = {
    files: [
      { file: 11, layout: { fieldOptions: { AI: { occurrences: 3, sign: false } }, generate: ["cobol"] } },
    ],
    mode: "first-last",
  };
  expect(profileToJson(profileOf(json))).toEqual(json);
  expect(profileToJson(profileOf({ mode: "MODE_ALL", output_name: "x" }))).toEqual({
    mode: "all",
    outputName: "x",
  });
});

test("what a profile sets goes over the default, field by field", () => {
  const base = {
    format: "csv",
    layout: { signs: true, omit: ["AA"], fieldOptions: { AI: { count: true } } },
  };
  const top = { mode: "all", layout: { omit: ["AB"], fieldOptions: { AI: { occurrences: 2 } } } };
  expect(profileToJson(overlay(ProfileSchema, profileOf(base), profileOf(top)))).toEqual({
    mode: "all",
    format: "csv",
    layout: { signs: true, omit: ["AB"], fieldOptions: { AI: { count: true, occurrences: 2 } } },
  });
});

test("placeholders are filled in", () => {
  const plan = planFor({ outputName: "&&PROFILE.&&DBID-&&FNR", combinedName: "all_&&DATET&&TIME.txt" });
  expect([plan.nameOf(12, 7), plan.combinedName(12)]).toEqual([
    "nightly.00012-00007",
    "all_20250203T040506.txt",
  ]);
});

test.each([
  [{ mode: "last" }, "mode must be one of delta, first-last, all"],
  [{ files: { file: 1 } }, "files must be a list"],
  [{ files: [{ file: 1 }, { file: -2 }] }, "files[1].file must be a whole number"],
  [{ files: [{ file: 1, layout: { sings: true } }] }, '"sings" in files[0].layout is not an option'],
  [
    { layout: { fieldOptions: { AI: { count: "yes" } } } },
    "layout.fieldOptions.AI.count must be true or false",
  ],
  [{ files: [] }, "files must list 1 to 1000 files"],
  [{ files: [{}] }, "files[0]: file numbers run from 1"],
  [{ files: [{ file: 1 }, { file: 1 }] }, "files[1]: file 1 is listed twice"],
  [
    { files: [{ file: 1, components: [{ file: 2, minIsn: 1 }] }] },
    "files[0].components must include the anchor",
  ],
  [{ files: [{ file: 1, components: [{ file: 1 }] }] }, "file 1 needs a minIsn"],
  [{ files: [{ file: 1 }, { file: 2 }], outputName: "rows" }, "outputName needs &&FNR"],
  [{ outputName: "../rows" }, 'outputName "../rows" must give'],
  [{ combinedName: "&&FNR" }, "the placeholders are &&DBID, &&PROFILE"],
])("%j is refused with its place", (options, message) => {
  expect(() => planFor(options)).toThrow(message);
});

test("a file that is not JSON is refused with its line", () => {
  expect(() => parseProfile('{\n"mode": "all",\n}')).toThrow(/not JSON.*line 3/);
});
