import { expect, test } from "vitest";
import { commandAt, newProgram } from "../program.ts";
import { allNames, answerOf, lookUp, refuseAdabasName } from "./index.ts";

const found = (...words: string[]) => lookUp(words).found.map(({ name }) => name);

test("every command and option that the table names exists", async () => {
  const program = await newProgram();
  for (const line of new Set(allNames.flatMap(({ commands }) => commands))) {
    const words = line.split(" ");
    const command = commandAt(program, words);
    const path: string[] = [];
    for (let at = command; at.parent; at = at.parent) path.unshift(at.name());
    expect(words.slice(0, path.length), line).toEqual(path);
    expect(
      command.options.map(({ long }) => long),
      line,
    ).toEqual(expect.arrayContaining(words.slice(path.length)));
  }
});

test("each name stands once, with a command or a reason", () => {
  const names = allNames.map(({ name }) => name);
  expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
  for (const { name, status, commands, note } of allNames) {
    expect(commands.length > 0, name).toBe(status === "built");
    if (status.startsWith("not")) expect(note, name).not.toBe("");
  }
});

test("a name is found alone, after its utility, and as a deck writes it", () => {
  expect(lookUp(["stopu"]).found.map((name) => answerOf(name))).toEqual([
    "inverta users stop --session, inverta users stop --job",
  ]);
  expect(found("ADADBS", "NEWFIELD")).toEqual(["ADADBS NEWFIELD"]);
  expect(found("ADADBS OPERCOM STOPF=5")).toEqual(["STOPF"]);
  expect(found("adalod")).toEqual(["ADALOD LOAD", "ADALOD UPDATE"]);
  expect(found("DSCHECK")).toEqual(["ADADCK DSCHECK", "ADAICK DSCHECK"]);
  expect(lookUp(["HALT", "NEWFEILD"]).unknown).toEqual(["NEWFEILD"]);
});

test("an Adabas name in the place of a command points to ours", () => {
  expect(() => refuseAdabasName(["adalod", "load", "file=1"])).toThrow("ADALOD LOAD: inverta load --create");
  expect(() => refuseAdabasName(["adazap"])).toThrow("ADAZAP: Physical");
  expect(() => refuseAdabasName(["sideways"])).not.toThrow();
});
