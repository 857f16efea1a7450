import { InvertaError, type RecordFile, type Session } from "@inverta/client";
import { beforeAll, describe, expect, test } from "vitest";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { defineClub } from "./club.ts";

const full = {
  "MEMBER-ID": "M00001",
  "FULL-NAME": { "FIRST-NAME": "Zoë", SURNAME: "A surname beyond its standard length" },
  MOTTO: "急がば回れ",
  BALANCE: "-12345.67",
  JOINED: "2024-02-29",
  LOCKER: 0,
  SPORT: ["ROW", "SKI"],
  SCORE: [3, 0, 255],
  SEASON: [
    { YEAR: 2023, FEE: ["10.00", "0.05"], REPORT: "x".repeat(5000) },
    { YEAR: 0, FEE: [], REPORT: "" },
    { YEAR: 2025, FEE: ["9999999.99"], REPORT: "short" },
  ],
  POINTS: "1234567890123456789012345.6789",
  ACTIVE: true,
  HEIGHT: 1.83,
  RANK: -7,
  PHOTO: Buffer.from([0, 255, 0x40, 0x20]),
  "LAST-VISIT": "2024-10-27T01:30:00Z",
};

const empty = {
  "MEMBER-ID": "",
  "FULL-NAME": { "FIRST-NAME": "", SURNAME: "" },
  MOTTO: "",
  BALANCE: "0.00",
  JOINED: "",
  LOCKER: null,
  SPORT: [],
  SCORE: [],
  SEASON: [],
  POINTS: "0.0000",
  ACTIVE: false,
  HEIGHT: 0,
  RANK: 0,
  PHOTO: Buffer.alloc(0),
  "LAST-VISIT": "",
};

const members = [
  { AA: "M1", SURNAME: "MAIER", BALANCE: "10.00", JOINED: "2020-01-31", LOCKER: 4, SPORT: ["ROW", "SKI"] },
  {
    AA: "M2",
    SURNAME: "adler",
    BALANCE: "-0.50",
    JOINED: "2021-06-01",
    SEASON: [{ YEAR: 2021 }, { YEAR: 2022 }],
  },
  { AA: "M3", SURNAME: "MEYER", BALANCE: "25.25", LOCKER: 0, SPORT: ["SKI"], SEASON: [{ YEAR: 2022 }] },
  { AA: "M4", SURNAME: "MAIERÿ", BALANCE: "10.00", RANK: 9 },
  { AA: "M5", SURNAME: "ZORN", BALANCE: "99.00", JOINED: "2019-12-24", LOCKER: 7 },
];

const collect = async (sequence) => (await sequence.toArray()).map(({ ISN }) => ISN);

describe.each(["open", "mainframe"])("in the %s edition", (edition) => {
  let nucleus: TestNucleus;
  let session: Session;
  let club: RecordFile;
  let clubNumber: number;
  const inOrder = edition === "open" ? [1, 4, 3, 5, 2] : [2, 1, 4, 3, 5];
  const newClub = async (codePage) => session.file(await defineClub(nucleus, codePage));

  beforeAll(async () => {
    nucleus = await startNucleus({ edition, env: { INVERTA_COMMAND_IDS_MAX: "4" } });
    session = nucleus.client.session();
    clubNumber = await defineClub(nucleus);
    club = session.file(clubNumber);
    await session.transaction(() => Promise.all(members.map((member) => club.store(member))));
  });

  test("every kind of value comes back as it was stored, and what is left out is empty", async () => {
    const number = await defineClub(nucleus);
    const file = session.file(number);
    const isns = await session.transaction(async () => [
      await file.store(full),
      await file.store({}, { isn: 9 }),
    ]);
    expect(isns).toEqual([1, 9]);
    expect(await file.readAll().toArray()).toEqual([
      { ISN: 1, ...full },
      { ISN: 9, ...empty },
    ]);
    expect(await file.findOne({ "MEMBER-ID": "M00001" })).toEqual({ ISN: 1, ...full });
    expect(await file.read(2)).toBeUndefined();
    expect(
      await session.file(number, { names: "short" }).read(1, { fields: ["AF", "AG", "AP", "AT"] }),
    ).toEqual({
      ISN: 1,
      AF: -1234567,
      AG: 739309,
      AP: 1,
      AT: 20241027013000,
    });
  });

  test("an update changes the named fields, and an array replaces its list", async () => {
    const file = await newClub();
    const changes = {
      LOCKER: null,
      SPORT: ["RUN"],
      SCORE: [1],
      SEASON: [{ YEAR: 2023, FEE: ["1.00"], REPORT: "" }],
    };
    await session.transaction(async () =>
      file.update(await file.store(full), { ...changes, SURNAME: "NEW" }),
    );
    const name = { "FIRST-NAME": "Zoë", SURNAME: "NEW" };
    expect(await file.read(1)).toEqual({ ISN: 1, ...full, ...changes, "FULL-NAME": name });
    await session.transaction(() => file.update(1, empty));
    // Without NU, a list cannot lose its last value.
    expect(await file.read(1)).toEqual({ ISN: 1, ...empty, SCORE: [0] });
    await session.transaction(() => file.update(1, { ISN: 77, ...full }));
    expect(await file.read(1)).toEqual({ ISN: 1, ...full });
    await session.transaction(() => file.delete(1));
    expect(await file.read(1)).toBeUndefined();
  });

  test("a large object that fits a buffer is an ordinary value", async () => {
    const file = await newClub();
    const PHOTO = Buffer.alloc(1_500_000, "not a real photo");
    await session.transaction(() => Promise.all(["A", "B"].map((AA) => file.store({ AA, PHOTO }))));
    const records = await file.readAll().toArray();
    expect(records.map((record) => PHOTO.equals(record.PHOTO))).toEqual([true, true]);
  });

  test("text keeps the characters of a code page that Latin-1 lacks", async () => {
    const file = await newClub(edition === "open" ? 1252 : 1141);
    const name = { "FIRST-NAME": "€ÄÖ[]", SURNAME: "€uro" };
    await session.transaction(() => file.store({ "FULL-NAME": name, SEASON: [{ REPORT: "€".repeat(300) }] }));
    expect(await file.findOne({ SURNAME: { startsWith: "€" } })).toMatchObject({
      "FULL-NAME": name,
      SEASON: [{ REPORT: "€".repeat(300) }],
    });
    expect(await file.histogram("SURNAME").toArray()).toEqual([{ value: "€uro", count: 1 }]);
  });

  test("lists are longer than 191, may hold nulls, and system fields are the nucleus's", async () => {
    const number = await nucleus.defineFile(
      "1,AA,2,U,MU,NC\n1,AB,PE\n2,AC,3,U,NC\n1,AD,8,A,NU,SY=JOBNAME,CR",
    );
    const billing = nucleus.client.session({ names: { job: "BILLING" } });
    const file = billing.file(number);
    const record = {
      AA: [1, null, 0],
      AB: Array.from({ length: 300 }, (_, index) => ({ AC: index % 7 ? index : null })),
    };
    await billing.transaction(() => file.store({ ...record, AD: "FORGED" }));
    expect(await file.read(1)).toEqual({ ISN: 1, ...record, AD: "BILLING" });
  });

  test.each([
    [{ SURNAME: "MAIER" }, [1]],
    [{ AF: 1000 }, [1, 4]],
    [{ SURNAME: ["ZORN", "adler", "NOBODY"] }, [2, 5]],
    [{ SURNAME: [] }, []],
    [{ SURNAME: { startsWith: "MAIER" } }, [1, 4]],
    [{ SURNAME: { startsWith: "MAIER " } }, [1]],
    [{ SURNAME: { startsWith: "MAIERÿ" } }, [4]],
    [{ SURNAME: { gte: "MAIER", lte: "MAIERÿ" } }, [1, 4]],
    [{ SURNAME: { not: { startsWith: "M" } } }, [2, 5]],
    [{ BALANCE: { lt: 0 } }, [2]],
    [{ BALANCE: { gt: "10", lt: "99" } }, [3]],
    [{ BALANCE: { gte: "-1", lte: "100", not: ["10", { gte: "25", lte: "26" }] } }, [2, 5]],
    [{ BALANCE: { gte: "10", not: "25.25" } }, [1, 4, 5]],
    [{ BALANCE: ["99", { lt: "0" }, { gt: "9", not: ["10", "99"] }] }, [2, 3, 5]],
    [{ JOINED: { gte: "2020-01-01" }, SPORT: "SKI" }, [1]],
    [{ LOCKER: null }, [2, 4]],
    [{ LOCKER: [null, 7] }, [2, 4, 5]],
    [{ LOCKER: { not: null } }, [1, 3, 5]],
    [{ RANK: 9 }, [4]],
    [{ YEAR: 2022 }, [2, 3]],
    [{ YEAR: { eq: 2022, occurrence: 2 } }, [2]],
    [{ "SOUNDS-LIKE": "MAYR" }, [1, 3, 4]],
    [{ "SURNAME-BALANCE": { parts: ["MAIER", "10.00"] } }, [1, 4]],
    [{ "SURNAME-BALANCE": { startsWith: "ME" } }, [3]],
    [{ "ID-SURNAME": ["M5ZO", { parts: ["M2", "adler"] }] }, [2, 5]],
    [{ $or: [{ SURNAME: "ZORN" }, { SPORT: "SKI", LOCKER: 0 }] }, [3, 5]],
    [{ BALANCE: "10", $or: [{ RANK: 9 }, { SURNAME: "ZORN" }] }, [4]],
    [{ $or: [{ AA: "M2" }, { SPORT: "SKI", $or: [{ LOCKER: 4 }, { SURNAME: "ZORN" }] }] }, [1, 2]],
    [{ $and: [{ SPORT: "SKI" }, { SPORT: "ROW" }] }, [1]],
  ])("%j finds %j", async (criteria, isns) => {
    expect(await collect(club.find(criteria, { batchSize: 2 }))).toEqual(isns);
    expect(await club.count(criteria)).toBe(isns.length);
    expect((await club.findOne(criteria))?.ISN).toBe(isns[0]);
  });

  test("a search is sorted by its fields, in the order of the file's code page", async () => {
    const all = { BALANCE: { gte: "-9" } };
    expect(await collect(club.find(all, { orderBy: "SURNAME" }))).toEqual(inOrder);
    expect(await collect(club.find(all, { orderBy: ["BALANCE", "SURNAME"], descending: true }))).toEqual([
      5, 3, 4, 1, 2,
    ]);
    expect(await collect(club.find(all, { descending: true, limit: 3, batchSize: 2 }))).toEqual([5, 4, 3]);
  });

  test("reads go in a descriptor's order or the physical one, across batches", async () => {
    expect(await collect(club.readBy("SURNAME", { batchSize: 2 }))).toEqual(inOrder);
    expect(await collect(club.readBy("SURNAME", { startsWith: "M", descending: true }))).toEqual([3, 4, 1]);
    expect(await collect(club.readBy("BALANCE", { gt: "10", lte: undefined, batchSize: 1 }))).toEqual([3, 5]);
    expect(await collect(club.readBy("JOINED", { lt: "2021-06-01" }))).toEqual([5, 1]);
    expect(await collect(club.readAll({ fromIsn: 2, batchSize: 2 }))).toEqual([2, 3, 4, 5]);
  });

  test("a histogram counts values", async () => {
    expect(
      await club.histogram("BALANCE", { lte: "25.25", descending: true, batchSize: 2 }).toArray(),
    ).toEqual([
      { value: "25.25", count: 1 },
      { value: "10.00", count: 2 },
      { value: "-0.50", count: 1 },
    ]);
    expect(await club.histogram("YEAR", { gte: 2022 }).toArray()).toEqual([
      { value: 2022, count: 1, occurrence: 1 },
      { value: 2022, count: 1, occurrence: 2 },
    ]);
    const [{ value }] = await club.histogram("SURNAME-BALANCE", { startsWith: "Z" }).toArray();
    expect(await collect(club.find({ "SURNAME-BALANCE": value }))).toEqual([5]);
  });

  test("a loop that is left early frees its command ID, and loops nest", async () => {
    const options = { batchSize: 1 };
    const sequences = [
      club.readBy("SURNAME", options),
      club.find({ BALANCE: "10" }, options),
      club.histogram("SPORT", options),
    ];
    const seen = [];
    for await (const { ISN } of club.readBy("MEMBER-ID", options)) {
      for (const sequence of sequences) for await (const _ of sequence) break;
      seen.push(ISN);
    }
    expect(seen).toEqual([1, 2, 3, 4, 5]);
    for (const commandId of ["AAAA", "BBBB", "CCCC", "DDDD"]) {
      const call = { command: "L2", file: clubNumber, commandId, formatBuffer: "AA." };
      expect(await session.call(call)).toMatchObject({ response: 0 });
    }
    await session.call({ command: "RC" });
  });

  test("a transaction that throws is backed out, with the updates that still wait their turn", async () => {
    const failure = new Error("changed my mind");
    let late: Promise<unknown> | undefined;
    const work = async () => {
      await club.update(1, { RANK: 1 });
      late = club.update(2, { RANK: 1 }).catch((error) => error);
      throw failure;
    };
    await expect(session.transaction(work)).rejects.toBe(failure);
    expect(await late).toMatchObject({ message: expect.stringContaining("after its transaction has ended") });
    expect(await club.count({ RANK: 1 })).toBe(0);
  });

  test("a held record makes others wait, or fail if they will not", async () => {
    const number = await defineClub(nucleus);
    const other = nucleus.client.session();
    const [mine, theirs] = [session.file(number), other.file(number)];
    await session.transaction(() => mine.store({ RANK: 1 }));
    let waiting: Promise<unknown> | undefined;
    await session.transaction(async () => {
      await mine.readAll({ hold: "shared" }).toArray();
      await other.transaction(async () => {
        expect(await theirs.findOne({ RANK: 1 }, { hold: "shared", wait: false })).toMatchObject({ ISN: 1 });
        const held = { code: "held", response: 145 };
        await expect(theirs.update(1, { RANK: 5 }, { wait: false })).rejects.toMatchObject(held);
        await expect(theirs.find({ RANK: 1 }, { hold: true, wait: false }).toArray()).rejects.toMatchObject(
          held,
        );
      });
      waiting = other.transaction(() => theirs.read(1, { hold: true }));
      await mine.update(1, { RANK: 2 });
    });
    expect(await waiting).toMatchObject({ RANK: 2 });
  });

  test("a response is explained, with the field's long name", async () => {
    const error = await session.transaction(() => club.store({ "MEMBER-ID": "M1" })).catch((error) => error);
    expect(error).toBeInstanceOf(InvertaError);
    expect(error).toMatchObject({
      code: "duplicate",
      field: "MEMBER-ID",
      response: edition === "open" ? 98 : 198,
    });
    expect(error.message).toMatch(/^cannot store in CLUB \(file \d+\): .*MEMBER-ID.*\(response 1?98/);
    await expect(session.transaction(() => club.delete(99))).rejects.toMatchObject({ code: "not-found" });
    await expect(session.transaction(() => club.store({}, { isn: 1 }))).rejects.toMatchObject({
      code: "duplicate",
    });
    await expect(club.count({ REPORT: "x" })).rejects.toMatchObject({
      code: "refused",
      field: "REPORT",
      response: 61,
    });
    await expect(session.file(999).read(1)).rejects.toThrow("database 1 has no file 999");
  });

  test.each([
    [() => club.store({}), "outside session.transaction()"],
    [() => club.read(1, { hold: true }), "outside session.transaction()"],
    [() => session.transaction(() => session.transaction(async () => {})), "in a transaction already"],
    [() => session.transaction(() => club.delete(0)), "an ISN must be"],
    [
      () => session.transaction(() => club.store({ SEASON: [{ FEE: ["1.005"] }] })),
      "field SEASON[1].FEE[1]: the number has more decimal",
    ],
    [() => session.transaction(() => club.store({ SURNAME: "李" })), "field SURNAME: the character"],
    [() => club.count({ SURNAM: "X" }), "field SURNAM: CLUB (file"],
    [() => club.count({ SURNAME: undefined }), "field SURNAME: expected a string"],
    [() => club.count({ BALANCE: { gte: undefined } }), "field BALANCE: expected a decimal"],
    [() => club.count({ BALANCE: { above: 1 } }), "a condition takes gte"],
    [() => club.count({ SURNAME: null }), "only an NC field"],
    [() => club.count({ JOINED: "2023-02-29" }), "field JOINED: there is no such date"],
    [() => club.count({}), "names a field"],
    [() => club.readBy("RANK").toArray(), "field RANK: it is not a descriptor"],
    [() => club.readBy("SURNAME", { from: "M" }).toArray(), 'no option "from"'],
    [() => club.read(1, { fields: ["SURNAME"] }), "at level 1"],
  ])("bad input is refused (%#)", async (attempt, reason) => {
    await expect(attempt()).rejects.toMatchObject({
      code: "invalid-input",
      message: expect.stringContaining(reason),
    });
  });

  test("a session whose OP set another encoding is refused, not misread", async () => {
    const ebcdic = nucleus.client.session();
    await ebcdic.call({ command: "OP", recordBuffer: "ARC=2." });
    await expect(ebcdic.file(await defineClub(nucleus)).read(1)).rejects.toThrow("OP set an encoding");
  });
});
