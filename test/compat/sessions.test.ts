import { decodeLogBlock, readLogBlocks } from "@inverta/store";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus, waitFor } from "../support/index.ts";
import { type Row, Stage, scenarios, words } from "./scenario.ts";

let nucleus: TestNucleus;
beforeAll(async () => {
  nucleus = await startNucleus();
});

const cid = "SEQ1";
const fb = "AA.";
const loaded = () => Stage.loaded(nucleus);
const rename = (isn: number, rb: string): Row => ["A1", { isn, op1: "H", fb: "AB.", rb }];
const named = (isn: number, rb: string): Row => ["L1", { isn, fb: "AB." }, { rb }];
const isFree = (isn: number): Row => ["V HI", { isn, op1: "R" }];
const isHeld = (isn: number): Row => ["V HI", { isn, op1: "R" }, { rsp: 145 }];

async function play(rows: (file: number) => Row[]): Promise<void> {
  const stage = await loaded();
  await stage.play(rows(stage.file)).finally(() => stage.end());
}

describe("holds that outlast a read or a transaction", () => {
  scenarios(loaded, {
    "option C waits for committed data and keeps nothing": [
      rename(1, "CLARK "),
      ["V L4", { isn: 1, op3: "C", fb: "AB." }, "waits"],
      ["BT"],
      ["V ...", {}, { rb: "ADAMS " }],
      ["HI", { isn: 1, op1: "R" }],
    ],
    "option Q holds until the sequence reads on or is released": [
      ["L5", { cid, op3: "Q", fb }, { isn: 1 }],
      isHeld(1),
      ["L5", { cid, op3: "Q", fb }, { isn: 2 }],
      isFree(1),
      isHeld(2),
      ["RC", { cid }],
      isFree(2),
    ],
    "a hold is upgraded, never weakened, and shared again by RI": [
      ["HI", { isn: 1, op3: "S" }],
      ["L4", { isn: 1, fb }],
      ["L4", { isn: 1, op3: "S", fb }],
      ["V HI", { isn: 1, op1: "R", op3: "S" }, { rsp: 145 }],
      ["RI", { isn: 1, op3: "S" }],
      ["V HI", { isn: 1, op1: "R", op3: "S" }],
      isHeld(1),
    ],
    "a sharer does not overtake one who waits for the record alone": [
      ["HI", { isn: 1, op3: "S" }],
      ["V HI", { isn: 1 }, "waits"],
      ["W HI", { isn: 1, op3: "S" }, "waits"],
      ["ET"],
      ["V ..."],
      ["V ET"],
      ["W ..."],
    ],
    "multifetch stops before a held record, or with option O reports it": [
      ["V HI", { isn: 2 }],
      ["L5", { cid, op1: "M", fb, mbl: 100 }, { mb: [[4, 0, 1, 0]] }],
      [
        "L4",
        { op1: "O", op2: "I", fb, mbl: 100 },
        {
          mb: [
            [4, 0, 1, 0],
            [0, 145, 0, 0],
          ],
        },
      ],
    ],
    "ET with option H keeps all holds, shared": [
      rename(1, "CLARK "),
      ["ET", { op3: "H" }, { cid: 1 }],
      ["V L4", { isn: 1, op1: "R", op3: "C", fb: "AB." }, { rb: "CLARK " }],
      isHeld(1),
      ["BT"],
      isFree(1),
      named(1, "CLARK "),
    ],
  });

  test.each(["ET", "BT"])("%s frees the listed holds with M, and the others with P", (command) =>
    play((file) => [
      rename(1, "CLARK "),
      rename(2, "DAVIS "),
      ["HI", { isn: 3 }],
      [command, { op1: "M", ib: words(1, file, 1) }],
      isFree(1),
      isHeld(2),
      named(2, command === "ET" ? "DAVIS " : "BAKER "),
      [command, { op1: "P", ib: words(1, file, 3) }],
      isFree(2),
      isHeld(3),
      [command, { op1: "M", ib: words(1, file, 5) }, { rsp: 2, sub: 4 }],
      [command, { op1: "M", ib: words(2, file, 3) }, { rsp: 2, sub: 2 }],
      isFree(3),
    ]),
  );

  test("BT with option F commits one file's changes", async () => {
    const other = (await loaded()).file;
    await play(() => [
      rename(1, "CLARK "),
      ["E1", { file: other, isn: 1 }],
      ["BT", { op2: "F" }],
      ["BT"],
      named(1, "CLARK "),
      ["L1", { file: other, isn: 1, fb }],
    ]);
  });
});

describe("savepoints", () => {
  const open: Row = ["OP", { op1: "S", rb: "." }];
  scenarios(loaded, {
    "need option S on OP": [
      ["ET", { op1: "S" }, { rsp: 22, sub: 19 }],
      ["BT", { op1: "S" }, { rsp: 22, sub: 19 }],
    ],
    "BT returns to one and forgets the later ones": [
      open,
      rename(1, "CLARK "),
      ["ET", { op1: "S" }, { cid: 1 }],
      rename(1, "DAVIS "),
      ["ET", { op1: "S" }, { cid: 2 }],
      ["E1", { isn: 2 }],
      ["BT", { op1: "S", cid: words(1) }],
      ["BT", { op1: "S", cid: words(2) }, { rsp: 21, sub: 10 }],
      isHeld(2),
      ["ET"],
      named(1, "CLARK "),
      named(2, "BAKER "),
    ],
    "a savepoint commits nothing": [
      open,
      rename(1, "CLARK "),
      ["ET", { op1: "S" }],
      ["BT"],
      named(1, "ADAMS "),
    ],
    "two records can swap unique values between savepoints": [
      open,
      ["A1", { isn: 1, op1: "H", fb, rb: "K002" }],
      ["ET", { op1: "S" }, { rsp: 98, field: "AA" }],
      ["ET", {}, { rsp: 98 }],
      ["A1", { isn: 2, op1: "H", fb, rb: "K001" }],
      ["ET", {}, { cid: 1 }],
      ["S1", { sb: "AA.", vb: "K002" }, { isn: 1, isq: 1 }],
    ],
  });
});

describe("ET data", () => {
  scenarios(loaded, {
    "RE reads the session's own, blank-padded or cut": [
      ["RE", { rbl: 3 }, { rb: "   " }],
      ["ET", { op2: "E", rb: "STEP1" }, { cid: 1 }],
      ["RE", { rbl: 7 }, { rb: "STEP1  ", cid: 1 }],
      ["RE", { rbl: 4 }, { rsp: 2, rb: "STEP" }],
      ["ET", { op2: "E", rb: "x".repeat(2001) }, { rsp: 54 }],
      ["CL"],
      ["RE", { rbl: 3 }, { rb: "   " }],
    ],
    "RE reads another user's, or each user's in turn": [
      ["V OP", { add1: "NIGHT", rb: "." }],
      ["V ET", { op2: "E", rb: "N1" }],
      ["W OP", { add1: "DAY", rb: "." }],
      ["W CL", { op2: "E", rb: "D1" }],
      ["RE", { op1: "I", add1: "NIGHT", rbl: 2 }, { rb: "N1", cid: 1 }],
      ["RE", { op1: "I", add1: "NOBODY", rbl: 2 }, { rb: "  ", cid: 0 }],
      ["RE", { op1: "A", rbl: 2 }, { rb: "D1", add1: "DAY     " }],
      ["RE", { op1: "A", rbl: 2 }, { rb: "N1", add1: "NIGHT   " }],
      ["RE", { op1: "A", rbl: 2 }, { rsp: 3 }],
    ],
  });

  test("survives kill -9 with its sequence number, and so do checkpoints and notes", async () => {
    const own = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "3600000", INVERTA_LEASE_MS: "1500" } });
    const stage = await Stage.loaded(own, false);
    await stage.play([
      ["OP", { add1: "BATCH", rb: "." }],
      ["ET", { op2: "E", rb: "STEP1" }],
      rename(1, "CLARK "),
      ["ET", {}, { cid: 2 }],
      ["C1", { cid: "MARK" }],
      ["C5", { rb: "a note", op1: "R" }],
    ]);
    await own.service.kill();
    await own.service.restart();
    await waitFor(async () => (await stage.call("W L1", { isn: 1, fb })).rsp === 0);
    await stage.play([["V OP", { add1: "BATCH", op2: "E", rb: "." }, { cid: 2, rb: "STEP1" }]]);
    const entries = (await readLogBlocks(own.catalog.sql, 1, 0, 1e6)).flatMap(({ block }) =>
      decodeLogBlock(block),
    );
    const notes = entries.flatMap(({ content }) => (content.case === "userNote" ? [content.value] : []));
    expect(
      notes.map(({ command, name, data, file }) => [
        command,
        `${Buffer.from(name)}`,
        `${Buffer.from(data)}`,
        file,
      ]),
    ).toEqual([
      ["C1", "MARK", "", 0],
      ["C5", "", "a note", stage.file],
    ]);
  });
});

describe("checkpoints and notes", () => {
  scenarios(loaded, {
    "C1 needs a name": [
      ["C1", {}, { rsp: 20 }],
      ["C1", { cid: "SYNC" }, { rsp: 20 }],
      ["C1", { cid: "MARK" }],
    ],
    "C5 has a limit and leaves the transaction open": [
      rename(1, "CLARK "),
      ["C5", { rb: "x".repeat(2001) }, { rsp: 54 }],
      ["C5", { rb: "x".repeat(2000) }],
      ["BT"],
      named(1, "ADAMS "),
    ],
    "C3 is for exclusive users": [["C3", {}, { rsp: 22, sub: 11 }]],
  });

  test("C1 with option F flushes the buffers", async () => {
    const own = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "3600000" } });
    const stage = await Stage.loaded(own, false);
    expect((await own.management.getStatus({})).changedRecords).toBe(4);
    await stage.play([["C1", { cid: "MARK", op1: "F" }]]);
    expect((await own.management.getStatus({})).changedRecords).toBe(0);
  });
});

describe("user types and file lists", () => {
  test("option R keeps a session to its list", async () => {
    const other = (await loaded()).file;
    await play((file) => [
      ["OP", { op1: "R", rb: `ACC=${file},UPD=${other}.` }],
      ["L1", { isn: 1, fb }],
      ["E1", { isn: 1 }, { rsp: 19 }],
      ["E1", { file: other, isn: 1 }],
      ["BT"],
      ["OP", { op1: "R", rb: `UPD=${other}.` }],
      ["L1", { isn: 1, fb }, { rsp: 17, sub: 8 }],
      ["OP", { op1: "R", rb: "UPD=999." }, { rsp: 48 }],
      ["OP", { rb: `UPD=${other},999.` }],
      ["E1", { isn: 1 }],
    ]);
  });

  test("EXU lets others read, and EXF not even that", () =>
    play((file) => [
      ["OP", { rb: `EXU=${file},UPD.` }],
      ["V L1", { isn: 1, fb }],
      ["V E1", { isn: 1 }, { rsp: 17, sub: 10 }],
      ["W OP", { rb: `UPD=${file}.` }, { rsp: 48 }],
      ["W OP", { rb: `ACC=${file}.` }],
      ["A1", { isn: 1, fb: "AB.", rb: "CLARK " }],
      ["BT"],
      named(1, "ADAMS "),
      ["OP", { rb: `EXF=${file}.` }, { rsp: 48 }],
      ["W CL"],
      ["OP", { rb: `EXF=${file}.` }],
      ["V L1", { isn: 1, fb }, { rsp: 17, sub: 10 }],
      ["CL"],
      ["V E1", { isn: 1 }],
      ["OP", { rb: `EXU=${file}.` }, { rsp: 48 }],
    ]));

  test("an exclusive user without UPD needs no holds and cannot back out", async () => {
    const stage = await loaded();
    await stage.play([
      ["OP", { add1: "LOADER", rb: `EXU=${stage.file}.` }],
      ["A1", { isn: 1, fb: "AB.", rb: "CLARK " }],
      ["BT", {}, { rsp: 22, sub: 21 }],
      ["C3", { op2: "E", rb: "DONE" }],
      ["RE", { rbl: 4 }, { rb: "DONE" }],
      ["E1", { isn: 2 }],
    ]);
    stage.abandon("U");
    await waitFor(async () => (await stage.call("V HI", { isn: 2 })).rsp === 0);
    await stage.play([named(1, "CLARK "), ["L1", { isn: 2, fb }, { rsp: 113 }]]);
    stage.end();
  });

  scenarios(loaded, {
    "an access-only user has no transactions": [
      ["OP", { rb: "ACC." }],
      ["ET", {}, { rsp: 22, sub: 2 }],
      ["CL"],
    ],
    "inactivity backs out and drops the command IDs": [
      ["OP", { isl: 1, rb: "." }],
      ["L2", { cid, fb }, { isn: 1 }],
      rename(1, "CLARK "),
      ["V L4", { isn: 1, fb: "AB." }, { rb: "ADAMS " }],
      ["L2", { cid, fb }, { rsp: 9, sub: 1 }],
      ["L2", { cid, fb }, { isn: 1 }],
    ],
    "the time limit ends a wait": [
      ["V HI", { isn: 1 }],
      ["OP", { isq: 1, rb: "." }],
      ["HI", { isn: 1 }, { rsp: 9, sub: 0 }],
      ["L1", { isn: 1, fb }],
    ],
    "OP sets the time zone and the character sets": [
      ["OP", { rb: "TZ='Nowhere/Land'." }, { rsp: 50, sub: 31 }],
      ["OP", { rb: "UPD,TZ='Europe/Paris',WCHARSET='UTF-16BE'." }],
      ["L1", { isn: 1, fb: "AA,8,W." }, { rb: "\0K\x000\x000\x001" }],
    ],
  });
});

describe("format IDs and RC", () => {
  scenarios(loaded, {
    "a format ID stands for its format buffer until RC": [
      ["L1", { cid, isn: 1, fb }],
      ["L1", { cid, isn: 2 }, { rb: "K002" }],
      ["L1", { cid, isn: 2, fb: "AB." }, { rb: "BAKER " }],
      ["L9", { cid, add1: "AB" }, { rsp: 21, sub: 4 }],
      ["RC", { cid, op1: "F" }],
      ["L1", { cid, isn: 2 }, { rsp: 40 }],
      ["L9", { cid, fb: "AB." }],
      ["L1", { cid, isn: 2 }, { rsp: 21, sub: 5 }],
    ],
    "additions 5 names a session's own format or a global one": [
      ["L1", { add5: "mine", isn: 1, fb }],
      ["L1", { add5: "OURS", isn: 1, fb: "AB." }],
      ["L1", { add5: "mine", cid, isn: 2 }, { rb: "K002" }],
      ["V L1", { add5: "mine", isn: 2 }, { rsp: 40 }],
      ["V L1", { add5: "OURS", isn: 2 }, { rb: "BAKER " }],
      ["RC", { op1: "L", add5: "OURS" }],
      ["V L1", { add5: "OURS", isn: 2 }, { rsp: 40 }],
    ],
    ...Object.fromEntries(
      [..."COED"].map((op1): [string, Row[]] => [
        `RC with option ${op1} frees a global format`,
        [
          ["L1", { add5: `GLOBAL${op1}`, isn: 1, fb }],
          ["RC", { op1: "D", add1: "AB" }],
          ["L1", { add5: `GLOBAL${op1}`, isn: 1 }],
          ["RC", { op1, add1: "AA" }],
          ["L1", { add5: `GLOBAL${op1}`, isn: 1 }, { rsp: 40 }],
        ],
      ]),
    ),
    "RC frees the position or the list alone": [
      ["L2", { cid, fb }, { isn: 1 }],
      ["S1", { cid, op1: "H", sb: "AA.", vb: "K003" }],
      ["RC", { cid, op1: "I" }],
      ["S1", { sb: "(SEQ1)." }, { rsp: 63 }],
      ["L2", { cid }, { isn: 2 }],
      ["RC", { cid, op1: "S" }],
      ["L2", { cid }, { isn: 1, rb: "K001" }],
      ["RC", { cid: "NONE" }],
    ],
  });

  test("a format ID and a sequence belong to one file", async () => {
    const file = (await loaded()).file;
    await play(() => [
      ["L2", { cid, fb }],
      ["L2", { file, cid, fb }, { rsp: 18 }],
      ["L1", { file, cid, isn: 1 }, { rsp: 21, sub: 7 }],
    ]);
  });
});
