import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { connect } from "@inverta/client";
import { codePage, fromByteString } from "@inverta/encoding";
import { writeAdaselRecord, writeCdcoRecord } from "@inverta/sequential";
import { connectTo } from "@inverta/service/client";
import { startPlatform, temporaryFolder, waitFor } from "@inverta/test/support";
import { afterAll, expect, test, vi } from "vitest";

// A test runs up to ten commands, each a process of its own.
vi.setConfig({ testTimeout: 240_000 });

const platform = await startPlatform();
const cwd = temporaryFolder();
const nucleus = connectTo(NucleusService, platform.service("nucleus").address, platform.token);
const client = connect({ address: platform.endpoints.grpc });
const session = client.session();
afterAll(() => client.close());
const page = codePage(37);
const text = (value) => page.encode(value);
const microsAt = (minute) => Date.UTC(2026, 2, 1, 0, minute) * 1000;
const attempt = (line, env = {}) => platform.inverta(line.split(" "), { cwd, env });
const refusal = (cause) => ({ code: 1, stderr: expect.stringContaining(cause) });
let files = 0;

async function inverta(line) {
  const { code, stdout, stderr } = await attempt(line);
  expect(code, stderr).toBe(0);
  return stdout;
}

function writeExtract(name, records) {
  const framed = records.flatMap((record) => {
    const word = Buffer.alloc(4);
    word.writeUInt16BE(record.length + 4);
    return [word, record];
  });
  writeFileSync(join(cwd, name), Buffer.concat(framed));
  return `--input ${name}`;
}

/** A new file with these records. */
async function newFile(fdt, records: object[] = []) {
  const file = ++files;
  await nucleus.defineFile({ file, name: `FILE-${file}`, fdt, parameters: { replicationUpdatesOnly: true } });
  if (records.length > 0) {
    writeFileSync(join(cwd, "records.jsonl"), records.map((record) => JSON.stringify(record)).join("\n"));
    await inverta(`load --file ${file} records.jsonl`);
  }
  return {
    file,
    apply: `apply --file ${file} --input-format adacdc`,
    /** Each change is its indicator, ISN and data. */
    extract: (name, minute, changes, database = 9) =>
      writeExtract(
        name,
        changes.map(([change, isn = 0, data = ""], counter) =>
          writeCdcoRecord(
            {
              database,
              file,
              isn,
              userId: "",
              change,
              compressed: false,
              timeMicros: microsAt(minute),
              counter,
            },
            data,
            page,
          ),
        ),
      ),
    records: async () =>
      (await inverta(`unload --file ${file}`))
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
  };
}

test("an older extract is refused, until all from it on are given with --rewind", async () => {
  const { file, apply, extract, records } = await newFile("1,AA,1,A");
  const monday = extract("monday", 1, [
    ["added", 1, text("a")],
    ["added", 2, text("a")],
    ["deleted", 9],
  ]);
  const tuesday = extract("tuesday", 2, [["updated", 1, text("b")]]);
  expect(await inverta(`${apply} ${tuesday}`)).toBe(
    `Applied tuesday to file ${file}: 1 record; 1 stored, 0 updated, 0 deleted.\n`,
  );
  expect(await attempt(`${apply} ${monday}`)).toMatchObject(
    refusal(`monday is older than what file ${file} has`),
  );
  expect(await attempt(`${apply} ${extract("other", 3, [["deleted", 1]], 8)}`)).toMatchObject(
    refusal("other is of database 8"),
  );
  expect(await records()).toEqual([{ ISN: 1, AA: "b" }]);

  await inverta(`${apply} ${monday} ${tuesday} --rewind`);
  expect(await records()).toEqual([
    { ISN: 1, AA: "b" },
    { ISN: 2, AA: "a" },
  ]);
  expect(await inverta(`${apply} ${monday}`)).toBe(
    `monday was already applied to file ${file}; nothing changed.\n`,
  );
  expect(await inverta(`apply --file ${file} --status`)).toMatch(
    /monday +finished +3 +3 +2026-03-01T.*\n.* tuesday +finished/,
  );
});

test("an update of a record that the file lacks warns of a missing extract", async () => {
  const { file, apply, extract } = await newFile("1,AA,1,A");
  const monday = extract("monday", 1, [
    ["added", 1, text("a")],
    ["updated", 1, text("b")],
  ]);
  const tuesday = extract("tuesday", 2, [["added", 2, text("c")]]);
  const wednesday = extract("wednesday", 3, [
    ["updated", 1, text("d")],
    ["updated", 2, text("e")],
    ["added", 3, text("f")],
    ["added", 4, text("g")],
    ["deleted", 4],
  ]);
  const warnings = async (inputs) => JSON.parse(await inverta(`${apply} ${inputs} --json`)).warnings;
  expect(await warnings(`${monday} ${wednesday}`)).toEqual([
    expect.stringContaining(`wednesday updates at least 1 record that file ${file} did not have`),
  ]);
  expect(await warnings(`${tuesday} ${wednesday} --rewind`)).toEqual([]);
});

test("what has been applied follows a file's records through a renumbering, and ends with them", async () => {
  const { file, apply, extract } = await newFile("1,AA,1,A");
  const inputs = Array.from({ length: 12 }, (_, day) =>
    extract(`day-${day}`, day, [["added", 1, text("abcdefghijkl"[day])]]),
  );
  const outcomes = async () =>
    new Set(
      JSON.parse(await inverta(`${apply} ${inputs.join(" ")} --json`)).extracts.map(({ outcome }) => outcome),
    );
  expect(await outcomes()).toEqual(new Set(["applied"]));
  await inverta(`file renumber --file ${file} 500`);
  await inverta(`file renumber --file 500 ${file}`);
  expect(await outcomes()).toEqual(new Set(["repeated"]));
  await nucleus.refreshFile({ file });
  expect(await outcomes()).toEqual(new Set(["applied"]));
});

test("a fault anywhere in an extract is named, and none of that extract is applied", async () => {
  const { file, apply, extract, records } = await newFile("1,AA,1,A\n1,AB,1,P");
  const sound = extract("sound", 1, [["added", 1, `${text("a")}\x1f`]]);
  const faulty = extract("faulty", 2, [
    ["deleted", 1],
    ["added", 2, text("bb")],
  ]);
  expect(await attempt(`${apply} ${sound} ${faulty} --batch 1`)).toMatchObject(
    refusal(`faulty, record 2 (file ${file}, ISN 2, read by the FDT of file ${file}), offset 137, field AB`),
  );
  const euro = extract("euro", 3, [
    ["deleted", 1],
    ["added", 2, "\x9f\x1f"],
  ]);
  expect(await attempt(`${apply} ${euro} --code-page 1140 --batch 1`)).toMatchObject(
    refusal(`euro, file ${file}, ISN 2: field AA`),
  );
  extract("later", 5, [["deleted", 1]]);
  extract("earlier", 4, [["updated", 1, `${text("c")}\x1f`]]);
  writeFileSync(
    join(cwd, "joined"),
    Buffer.concat(["later", "earlier"].map((name) => readFileSync(join(cwd, name)))),
  );
  expect(await attempt(`${apply} --input joined`)).toMatchObject(
    refusal("ISN 1: a change is older than the one before it"),
  );
  expect(await records()).toEqual([{ ISN: 1, AA: "a", AB: 1 }]);
});

test("unique values swap without a delete, and a true duplicate names both records", async () => {
  const { file, apply, extract, records } = await newFile("1,AA,1,A,DE,UQ", [
    { AA: "a" },
    { AA: "b" },
    { AA: "c" },
  ]);
  const swap = extract("swap", 1, [
    ["updated", 1, text("c")],
    ["updated", 3, text("a")],
  ]);
  expect(await inverta(`${apply} ${swap} --batch 1`)).toContain("0 stored, 2 updated, 0 deleted");
  expect(await attempt(`${apply} ${extract("twice", 2, [["updated", 1, text("b")]])}`)).toMatchObject(
    refusal(`ISN 1 of file ${file} and ISN 2 would share a value of the unique descriptor AA`),
  );
  expect((await records()).map(({ AA }) => AA)).toEqual(["c", "b", "a"]);
});

test("ADASEL's back-outs are followed, and its empty values leave a null alone", async () => {
  const loaded = [
    { AA: "a", AN: null },
    { AA: "b", AN: "x" },
    { AA: "c", AN: "x" },
  ];
  const { file, records } = await newFile("1,AA,1,A\n1,AN,1,A,NC", loaded);
  const images = [
    "BI 1 a_",
    "AI 1 z_",
    "BI 2 bx",
    "AI 4 dx",
    "BI 3 cx",
    "AI 3 c_",
    "BI 4 dx B",
    "AI 2 bx B",
    "BI 3 c_",
    "AI 3 yy",
    "BI 3 yy B",
    "AI 3 c_ B",
  ];
  const input = writeExtract(
    "selected",
    images.map((line) => {
      const [image, isn, data, backout] = line.split(" ");
      const header = {
        file,
        isn: Number(isn),
        userId: "",
        terminalId: "",
        logBlock: 1,
        timeMicros: microsAt(1),
        transaction: 1,
      };
      const record = writeAdaselRecord(
        "extended",
        { ...header, image: image === "BI" ? "BI" : "AI" },
        text(data?.replace("_", " ")),
        page,
      );
      if (backout) record.set(fromByteString(text(backout)), 32);
      return record;
    }),
  );
  expect(await attempt(`apply --file ${file} --input-format adasel-extended ${input}`)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`in AN of file ${file} stored nulls stay`),
  });
  expect(await records()).toEqual([
    { ISN: 1, AA: "z", AN: null },
    { ISN: 2, AA: "b", AN: "x" },
    { ISN: 3, AA: "c", AN: "" },
  ]);
});

test("a large value that the extract lacks stops it, or is kept and listed", async () => {
  const large = "L".repeat(20_000);
  const { file, apply, extract, records } = await newFile("1,AA,1,A\n1,LO,0,A,LB,NU\n1,LM,0,A,LB,MU,NU", [
    { AA: "a", LO: large },
  ]);
  const reference = "\xff\xff\xff\xff\0\x06abcd";
  const input = extract("large", 1, [
    ["updated", 1, `${text("b")}${reference}\0`],
    ["added", 2, `${text("c")}${reference}\x01\0\0\x01\x30${text("m".repeat(300))}`],
  ]);
  expect(await attempt(`${apply} ${input}`)).toMatchObject(
    refusal(`large, file ${file}, ISN 1: the extract lacks the large value of LO`),
  );
  const kept = await attempt(`${apply} ${input} --keep-large-values --json`);
  expect(kept.stderr).toContain("ISN 2: the extract lacks the large value of LO");
  expect(JSON.parse(kept.stdout)).toMatchObject({ lackingLargeValues: 2 });
  expect(await records()).toEqual([
    { ISN: 1, AA: "b", LO: large, LM: [] },
    { ISN: 2, AA: "c", LO: "", LM: ["m".repeat(300)] },
  ]);
});

test("a utility run stops an extract, until --reloaded passes over it and what precedes it", async () => {
  const { file, apply, extract, records } = await newFile("1,AA,1,A");
  const before = extract("before", 1, [["added", 3, text("a")]]);
  const input = extract("refresh", 2, [["added", 1, text("a")], ["fileDeleted"], ["added", 2, text("b")]]);
  expect(await attempt(`${apply} ${input}`)).toMatchObject(
    refusal(`refreshed or deleted file ${file} at record 2 of refresh`),
  );
  expect(await attempt(`${apply} ${before} ${input} --reloaded`)).toMatchObject(refusal("before has none"));
  await inverta(`${apply} ${input} --reloaded`);
  expect(await records()).toEqual([{ ISN: 2, AA: "b" }]);
});

test("one extract feeds several files, each by the FDT of its time", async () => {
  const [one, other] = [await newFile("1,AA,1,A\n1,AB,1,A"), await newFile("1,AA,2,A")];
  one.extract("one", 1, [["added", 1, text("a")]]);
  other.extract("other", 1, [["added", 1, text("bb")]]);
  writeFileSync(
    join(cwd, "both"),
    Buffer.concat(["other", "one"].map((name) => readFileSync(join(cwd, name)))),
  );
  writeFileSync(join(cwd, "old.fdt"), "1,AA,1,A");
  writeFileSync(join(cwd, "new.fdt"), "1,AA,1,A\n1,AB,1,A");
  const wider = one.extract("wider", 2, [["added", 2, text("cd")]]);
  expect(
    await inverta(
      `${one.apply} --file ${other.file} --input both ${wider} --fdt ${one.file}=old.fdt --fdt ${one.file}=new.fdt@wider`,
    ),
  ).toContain(`wider has no changes of file ${other.file}.`);
  expect(await one.records()).toEqual([
    { ISN: 1, AA: "a", AB: "" },
    { ISN: 2, AA: "c", AB: "d" },
  ]);
  expect(await other.records()).toEqual([{ ISN: 1, AA: "bb" }]);
});

test("a file on either side of a constraint is refused", async () => {
  const primary = await newFile("1,AA,1,A,DE,UQ");
  const foreign = await newFile(`1,AA,1,A,DE\nRC=REFINT(AA,${primary.file},AA/DC,UX)`);
  for (const { apply, extract } of [primary, foreign]) {
    expect(await attempt(`${apply} ${extract("any", 1, [["deleted", 1]])}`)).toMatchObject(
      refusal(`takes part in constraint RC of file ${foreign.file}`),
    );
  }
});

test("until the cutover only an administrator's apply changes the file, and one at a time", async () => {
  const { file, apply, extract } = await newFile("1,AA,1,A");
  const input = extract("first", 1, [
    ["added", 7, text("a")],
    ["deleted", 8],
  ]);
  const store = () => session.call({ command: "N1", file, formatBuffer: "AA.", recordBuffer: "p" });
  expect(await store()).toMatchObject({ response: 17, subcode: 17 });
  const writer = (await inverta("token create writer --role writer,operator")).trim();
  expect(await attempt(`${apply} ${input}`, { INVERTA_TOKEN: writer })).toMatchObject(refusal("administer"));
  const userId = `=AP${String(file).padStart(5, "0")}`;
  expect(await session.call({ command: "OP", additions1: userId, recordBuffer: "." })).toMatchObject({
    response: 50,
  });

  await session.call({ command: "HI", file, isn: 7 });
  const running = attempt(`${apply} ${input}`);
  await waitFor(async () => (await nucleus.getStatus({})).waitingCalls);
  expect(await attempt(`${apply} ${input}`)).toMatchObject(
    refusal(`inverta: another utility is working on file ${file}`),
  );
  await session.call({ command: "ET" });
  expect(await running).toMatchObject({ code: 0 });

  await inverta(`file set --file ${file} --no-replication-updates-only`);
  expect(await store()).toMatchObject({ response: 0, isn: 9 });
});
