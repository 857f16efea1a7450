import { expect, test } from "vitest";
import {
  addConstraints,
  addFields,
  changeField,
  compareFdts,
  couldFollow,
  dropConstraints,
  fileSettings,
  formatFdt,
  ignoredParameters,
  invertDescriptors,
  needsNewIndex,
  parseFdt,
  releaseDescriptors,
  setDescriptorsDeleted,
  setFieldsDeleted,
} from "../index.ts";

const base = parseFdt(`
  1,AA,8,A,DE,UQ
  1,AB,5,U,DE,NU
  1,AC,4,A,FI
  1,AD,0,A,NU
  1,AE,6,U,NU
  1,AF,4,G
  1,AG,2,P,NC,NN
  1,AH,14,U,DT=E(DATETIME)
  1,AI,8,A,SY=JOBNAME
  1,FK,8,A,DE,NC
  1,LO,0,A,LB,NU
  1,GA,PE
  2,PA,2,A,FI
  2,PB,2,A,NU
  S1=AE(1,2)
  RC=REFINT(FK,2,AA/DX,UX)`);

const change = (name, how, facts = {}) =>
  changeField(base, { name, ...how }, { isEmpty: false, isExpanded: false, ...facts });
const set = (...setOptions) => ({ setOptions });
const drop = (...dropOptions) => ({ dropOptions });

test.each([
  [() => change("aa", { length: 20 }), "1,AA,20,A,DE,UQ", false],
  [() => change("AA", drop("uq")), "1,AA,8,A,DE", false],
  [() => change("AB", { format: "P" }), "1,AB,3,P,DE,NU", false],
  [() => change("AB", set("NC")), "1,AB,5,U,DE,NC", true],
  [() => change("AB", set("UQ")), "1,AB,5,U,DE,UQ,NU", true],
  [() => change("AE", { length: 9 }), "1,AE,9,U,NU", true],
  [() => change("AD", set("LA", "NB", "NV")), "1,AD,0,A,NU,LA,NB,NV", false],
  [() => change("AG", drop("NN")), "1,AG,2,P,NC", false],
  [() => change("AG", drop("NN", "NC")), "1,AG,2,P", false],
  [() => change("AH", drop("DT")), "1,AH,14,U", false],
  [() => change("AH", set("DT=E(DATE)")), "1,AH,14,U,DT=E(DATE)", false],
  [() => change("AH", set("TZ"), { isEmpty: true }), "1,AH,14,U,TZ,DT=E(DATETIME)", false],
  [() => addFields(base, "1,BA,2,A\nX1=SUBFN(AA(1,2))"), "1,BA,2,A X1=SUBFN(AA(1,2))", false],
  [() => addFields(base, "1,BA,2,A,DE"), "1,BA,2,A,DE", true],
  [() => invertDescriptors(base, ["pb,uq,xi", "PH=PHON(AA)"]), "2,PB,2,A,DE,UQ,XI,NU PH=PHON(AA)", true],
  [() => releaseDescriptors(base, ["AA", "S1"]), "1,AA,8,A null", true],
  [() => setDescriptorsDeleted(base, ["S1"], true), "S1=AE(1,2) ; DELETED DESCRIPTOR", false],
  [() => setFieldsDeleted(base, ["AD"], true), "1,AD,0,A,NU ; DELETED FIELD KEPT IN IMAGES", false],
  [() => addConstraints(base, "RD=REFINT(AA,3,AA)"), "RD=REFINT(AA,3,AA/DX,UX)", false],
  [() => dropConstraints(base, ["RC"]), "null", false],
])("allowed change %# gives its statements, and says whether keys change", (make, lines, rebuilds) => {
  const next = make();
  expect(
    compareFdts(base, next)
      .map(({ after }) => String(after))
      .join(" "),
  ).toBe(lines);
  expect(needsNewIndex(base, next)).toBe(rebuilds);
  expect(couldFollow(base, next)).toBe(true);
  expect(parseFdt(formatFdt(next))).toEqual(next);
});

test.each([
  ["an FI field keeps its length", () => change("AC", { length: 5 })],
  ["variable length cannot get a standard length", () => change("AD", { length: 5 })],
  ["cannot be changed to 0", () => change("AA", { length: 0 })],
  ["takes at most 253 bytes", () => change("AA", { length: 254 })],
  ["a float keeps its length", () => change("AF", { length: 8 })],
  ["only change of format is from U to P", () => change("AG", { format: "U" })],
  ["a parent keeps its format, and it is one of S1", () => change("AE", { format: "P" })],
  ["expanded file keep their formats", () => change("AB", { format: "P" }, { isExpanded: true })],
  ["MU cannot be set", () => change("AA", set("MU"))],
  ["NC can be set only in place of NU", () => change("AA", set("NC"))],
  ["NU can be dropped only for NC", () => change("AB", drop("NU"))],
  ["NC can be dropped only together with NN", () => change("FK", drop("NC"))],
  ["DE is set by inverting", () => change("AD", set("DE"))],
  ["SY and CR never change", () => change("AI", set("CR"))],
  ["TZ can be set or dropped only in an empty file", () => change("AH", set("TZ"))],
  ["no option", () => change("AA", drop("NV"))],
  ["would change nothing", () => change("AA", { length: 8 })],
  ["only an elementary field", () => change("GA", { length: 8 })],
  ["nothing with the short name", () => change("ZZ", { length: 8 })],
  ["cannot be NN", () => addFields(base, "1,BA,2,A,NC,NN")],
  ["invert it", () => addFields(base, "S2=AA(1,2)")],
  ["release it first", () => setFieldsDeleted(base, ["AA"], true)],
  ["a parent cannot be deleted", () => setFieldsDeleted(base, ["AE"], true)],
  ["drop NN first", () => setFieldsDeleted(base, ["AG"], true)],
  ["given twice", () => setFieldsDeleted(base, ["AD", "ad"], true)],
  ["is not deleted", () => setFieldsDeleted(base, ["AD"], false)],
  ["keep one field", () => setFieldsDeleted(parseFdt("1,AA,1,A"), ["AA"], true)],
  ["parent AD is deleted", () => invertDescriptors(setFieldsDeleted(base, ["AD"], true), ["S2=AD(1,2)"])],
  ["a descriptor already", () => invertDescriptors(base, ["AA"])],
  ["periodic group cannot be FI", () => invertDescriptors(base, ["PA"])],
  ["an LB field cannot be inverted", () => invertDescriptors(base, ["LO"])],
  ["is not an option of a descriptor", () => invertDescriptors(base, ["AD,NU"])],
  ["it is no descriptor", () => releaseDescriptors(base, ["AD"])],
  ["foreign key of constraint RC", () => releaseDescriptors(base, ["FK"])],
  ["foreign key of constraint RC", () => setDescriptorsDeleted(base, ["FK"], true)],
  ["no referential constraint", () => dropConstraints(base, ["S1"])],
])("a refusal names the rule: %s", (rule, make) => {
  expect(make).toThrow(rule);
});

test("undeleting gives the FDT back, and a group stands for its members", () => {
  const hidden = setFieldsDeleted(base, ["GA"], true);
  expect(compareFdts(base, hidden).map(({ name }) => name)).toEqual(["PA", "PB"]);
  expect(setFieldsDeleted(hidden, ["GA"], false)).toEqual(base);
  expect(setDescriptorsDeleted(setDescriptorsDeleted(base, ["AA"], true), ["AA"], false)).toEqual(base);
});

test("MAXISN limits a file only with NOACEXTENSION, and physical parameters are reported", () => {
  const parameters = {
    MAXISN: "5000",
    DSSIZE: "1M",
    REUSE: "(ISN,DS)",
    MINISN: "10",
    READONLY: "",
    COLOR: "",
  };
  expect(fileSettings(parameters)).toMatchObject({ minIsn: 10, maxIsn: undefined, readOnly: true });
  expect(ignoredParameters(parameters).map((line) => line.split(/[:,]/)[0])).toEqual([
    "MAXISN is ignored",
    "DSSIZE is ignored",
    "REUSE=DS is ignored",
    "COLOR is not known",
  ]);
  const limited = { MAXISN: "4294967294", NOACEXTENSION: "" };
  expect([fileSettings(limited).maxIsn, ignoredParameters(limited)]).toEqual([4_294_967_294, []]);
  expect(() => fileSettings({ READONLY: "NEIN" })).toThrow("READONLY must be YES or NO");
});
