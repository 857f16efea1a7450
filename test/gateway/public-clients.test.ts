// What the vendor's Node, Go and Python clients send, and what they rely on.
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { Stage } from "../compat/scenario.ts";
import { startNucleus } from "../support/index.ts";
import { AdatcpClient } from "./adatcp-client.ts";
import { startGateway } from "./rig.ts";

const editions = await Promise.all(
  ["open", "mainframe"].map(async (edition) => {
    const nucleus = await startNucleus({ edition });
    return { edition, nucleus, adatcp: (await startGateway(nucleus)).adatcp };
  }),
);

const bytes = (text) => Buffer.from(text, "latin1");
const F = (data) => ({ type: "F", data: bytes(data) });
const R = (data) => ({ type: "R", data: bytes(data) });
const S = (data) => ({ type: "S", data });
const V = (data) => ({ type: "V", data });
const generated = Buffer.alloc(4, 0xff);

describe.each(editions)("in the $edition edition", ({ edition, nucleus, adatcp }) => {
  let client: AdatcpClient;
  let file: number;
  const ok = async (command, operands, buffers) => {
    const answer = await client.call(command, { file, ...operands }, buffers);
    expect(answer.rsp, `${command}, subcode ${answer.subcode}`).toBe(0);
    return answer;
  };
  const response = async (command, operands, buffers) =>
    (await client.call(command, { file, ...operands }, buffers)).rsp;
  const isnsIn = ({ entries }) => entries.filter(([, rsp]) => rsp === 0).map(([, , isn]) => isn);

  beforeEach(async () => {
    [{ file }, client] = await Promise.all([Stage.loaded(nucleus), AdatcpClient.open(adatcp)]);
  });
  afterEach(() => client.socket.destroy());

  describe("the Node client", () => {
    /** It sends the buffers that it only receives as zeros. */
    const zeros = (type, size) => ({ type, data: Buffer.alloc(size) });
    const read = async (isn, format) =>
      (await ok("L1", { isn, options: " I" }, [F(format), zeros("R", 200)])).rb;

    /** It builds on the returned block, and takes only a short batch or response 3 for the end. */
    async function readAll(command, start, batch) {
      const isns = [];
      for (let operands = { file, ...start }; isns.length < 20; ) {
        const answer = await client.call(command, operands, [
          F("AA,4,A."),
          zeros("R", 4 * batch),
          zeros("M", 4 + 16 * batch),
        ]);
        if (answer.rsp === 3) break;
        expect(answer.rsp).toBe(0);
        isns.push(...isnsIn(answer));
        if (answer.entries.length < batch) break;
        operands = { ...operands, add1: answer.add1, isn: isns.at(-1) + 1 };
      }
      return isns;
    }

    test("opens for one file and uses others, and opens again after CL", async () => {
      const other = (await Stage.loaded(nucleus)).file;
      await ok("CL", { file: 0 });
      for (let round = 0; round < 2; round++) {
        await ok("OP", { file: 0 }, [F(""), R(`UPD=${file}.`)]);
        await ok("N1", { file: other, options: " I" }, [F("AA,4,A."), R(`NEW${round}`)]);
        await ok("CL", { file: 0 });
      }
      expect(
        await nucleus.client
          .session()
          .file(other)
          .count({ AA: { startsWith: "NEW" } }),
      ).toBe(2);
    });

    test("connects a second time, and leaves another socket silent", async () => {
      await AdatcpClient.dial(adatcp);
      expect((await client.exchange(client.connectFrame())).subarray(16, 32)).toEqual(client.id);
      await ok("N1", { options: " I" }, [F("AA,4,A."), R("K009")]);
    });

    test("reads the FDT without an OP, from LF S with a record buffer alone", async () => {
      const fdt = (await ok("LF", { options: " S" }, [zeros("R", 65_536)])).of("R");
      const entries = Array.from({ length: fdt.readUInt16LE(2) }, (_, index) =>
        fdt.subarray(4 + 8 * index, 12 + 8 * index),
      );
      const fields = entries
        .filter(([type]) => type === 0x46)
        .map((entry) => [
          entry.toString("latin1", 1, 3),
          entry[4],
          entry[5],
          entry.toString("latin1", 6, 7),
          (entry[3] & 8) > 0,
        ]);
      expect(fields.slice(0, 7)).toEqual([
        ["AA", 1, 4, "A", false],
        ["AB", 1, 6, "A", false],
        ["AC", 1, 3, "P", false],
        ["MF", 1, 2, "A", false],
        ["MV", 1, 2, "A", false],
        ["GB", 1, 0, " ", true],
        ["BA", 2, 1, "B", true],
      ]);
      await ok("CL", { file: 0 });
    });

    test("gets the next record for a gap, and absent occurrences at full length", async () => {
      expect(await read(4, "AA,4,A.")).toBe("K005");
      expect(await read(2, "MFC,1,B,MF1-3,2,A,GBC,1,B,BB1-2,2,U.")).toBe("\x01YY    \x013000");
      const nested = await nucleus.defineFile("1,AQ,PE\n2,AR,3,A\n2,AT,2,P,MU");
      await ok("N1", { file: nested, options: " I" }, [F("AR1-1,3,A,AT1-1(1-1),2,P."), R("EUR\x00\x7c")]);
      const { rb } = await ok("L1", { file: nested, options: " I" }, [
        F("AR1-2,3,A,AT1-2C,1,B,AT1-2(1-2),2,P."),
        zeros("R", 16),
      ]);
      expect(rb.replaceAll("\x0f", "\x0c").replaceAll("\x7f", "\x7c")).toBe(
        "EUR   \x01\0\0\x7c\0\x0c\0\x0c\0\x0c",
      );
    });

    test.each([1, 2, 3, 4, 5, 6])(
      "reads each record once in batches of %i, by ISN and sorted",
      async (batch) => {
        for (let round = 0; round < 2; round++) {
          expect(await readAll("L1", { options: "MI", cid: "ANGA" }, batch)).toEqual([1, 2, 3, 5]);
          expect(await readAll("L3", { options: "MA", cid: "RELO", add1: "AC" }, batch)).toEqual([
            2, 3, 1, 5,
          ]);
        }
      },
    );

    test("uses its three command IDs for other formats and files, and never releases them", async () => {
      for (const each of [file, (await Stage.loaded(nucleus)).file, file]) {
        expect(await readAll("L1", { file: each, options: "MI", cid: "ANGA" }, 10)).toHaveLength(4);
        await ok("L1", { file: each, options: "MI", cid: "ANGA" }, [
          F("AB,6,A."),
          zeros("R", 60),
          zeros("M", 164),
        ]);
        // It stops within the sequence, as it does for a page.
        const page = await ok("L3", { file: each, options: "MA", cid: "RELO", add1: "AA" }, [
          F("AA,4,A."),
          zeros("R", 8),
          zeros("M", 36),
        ]);
        expect(page.rb).toBe("K001K002");
        await ok("S1", { file: each, cid: "ANGS" }, [
          F("AA,4,A."),
          zeros("R", 4),
          S("AA,4."),
          V("K001"),
          zeros("I", 4),
        ]);
      }
    });

    test.each([
      ["ADAMS", ["K001", "K005"]],
      ["BAKER", ["K002"]],
      ["NOONE", []],
    ])("finds %s, and reads on with the same buffers until 3", async (name, keys) => {
      const buffers = [F("AA,4,A."), zeros("R", 4), S("AB,5."), V(name), zeros("I", 4)];
      let answer = await ok("S1", { cid: "ANGS" }, buffers);
      expect(answer.isq).toBe(keys.length);
      const seen = [];
      for (
        ;
        answer.rsp === 0;
        answer = await client.call("L1", { file, cid: "ANGS", options: " N" }, buffers)
      )
        if (answer.rb) seen.push(answer.rb);
      expect([seen, answer.rsp]).toEqual([keys, 3]);
    });

    test("updates and deletes by a criterion, and ends with ET and BT that have no buffers", async () => {
      const find = async (name) => {
        const { isn, isq } = await ok("S1", { cid: "ADJS", options: " I", isq: 2 }, [
          F(""),
          R(""),
          S("AB,5."),
          V(name),
          zeros("I", 8),
        ]);
        return [isn, isq];
      };
      expect([await find("ADAMS"), await find("BAKER")]).toEqual([
        [1, 2],
        [2, 1],
      ]);
      await ok("HI", { isn: 2 });
      await ok("A1", { isn: 2, options: " I" }, [F("AB,6,A."), R("CLARK ")]);
      await ok("N2", { isn: 9, options: " I" }, [F("AA,4,A."), R("K009")]);
      await ok("ET", { file: 0 });
      await ok("E1", { isn: 2 });
      await ok("BT", { file: 0 });
      expect([await read(2, "AB,6,A."), await read(6, "AA,4,A.")]).toEqual(["CLARK ", "K009"]);
    });

    test("stores a packed zero with sign B as plain zero, also in unused MU values", async () => {
      file = await nucleus.defineFile("1,AA,2,P,DE\n1,AB,2,P\n1,AC,2,P,MU,NU");
      await ok("N1", { options: " I" }, [
        F("AA,2,P,AB,2,P,AC1-3,2,P."),
        R("\0\x0b\x01\x2b\0\x5c\0\x0b\0\x0b"),
      ]);
      const records = nucleus.client.session().file(file);
      expect(await records.findOne({ AA: 0 })).toEqual({ ISN: 1, AA: 0, AB: -12, AC: [5] });
      expect(await read(1, "AA,2,P.")).toBe(edition === "open" ? "\0\x0c" : "\0\x0f");
    });
  });

  describe("the Go client", () => {
    const room = (type, size) => ({ type, size });
    const batch = (format = "AA,4,A.", size = 400) => [F(format), room("R", size), room("M", 164)];
    const rb = async (isn, format) => (await ok("L1", { isn }, [F(format), room("R", 8192)])).rb;

    test("learns the version and the platform from OP, and ends with RI, RC, BT, CL and a disconnect", async () => {
      const { isq, isl } = await ok("OP", { file: 0 }, [room("F", 1), R("UPD.")]);
      expect([isq >>> 24, isl >>> 24]).toEqual(edition === "open" ? [7, 0x21] : [8, 0x04]);
      for (const command of ["RI", "RC", "BT", "CL"]) await ok(command, { file: 0, cid: Buffer.alloc(4) });
      expect(await client.exchange(client.frame(4, Buffer.alloc(8)))).toHaveLength(48);
    });

    test("reads LF X with what OP left in the block, and deletes with what LF left", async () => {
      const leftovers = [{ isl: 0x2102_0000, options: " X" }, [F("."), room("R", 8192)]];
      const fdt = (await ok("LF", ...leftovers)).of("R");
      const entries = [];
      for (let at = 16; at < fdt.length; at += fdt[at + 1]) entries.push(fdt.subarray(at, at + fdt[at + 1]));
      expect([fdt.readUInt32LE(0), fdt.readUInt16LE(6)]).toEqual([fdt.length, entries.length]);
      const [first, last] = [entries[0], entries.at(-1)];
      expect([first.length, first.toString("latin1", 2, 5), first[7], first.readUInt32LE(12)]).toEqual([
        16,
        "AAA",
        1,
        4,
      ]);
      expect([
        last.toString("latin1", 0, 1),
        last.readUInt16LE(6),
        last[9],
        last.toString("latin1", 10, 22),
      ]).toEqual(["T", 4, 2, "AB\x01\0\x02\0AA\x03\0\x04\0"]);
      await ok("E1", { ...leftovers[0], isn: 3 }, leftovers[1]);
      expect(await response("L1", { isn: 3 }, batch())).toBe(113);
    });

    test.each([
      ["L2", "M", {}],
      ["L3", "MA", { add1: "AA" }],
    ])(
      "reads with %s under a generated command ID, as many at a time as ISL says",
      async (command, options, operands) => {
        const first = await ok(command, { ...operands, options, cid: generated, isl: 3 }, batch());
        expect(first.cid).toBe(1);
        const second = await ok(
          command,
          { options, cid: first.acbx.subarray(12, 16), add1: first.add1, isl: 3, isn: 3 },
          batch(),
        );
        expect([isnsIn(first), second.entries.map(([, rsp, isn]) => rsp || isn)]).toEqual([
          [1, 2, 3],
          [5, 3],
        ]);
      },
    );

    test("resumes L1 I at the last ISN read, and so gets that again", async () => {
      expect(isnsIn(await ok("L1", { options: "MI", cid: generated, isl: 2, isn: 2 }, batch()))).toEqual([
        2, 3,
      ]);
    });

    test.each([
      ["AB,6,A,EQ.", "ADAMS ", [1, 5]],
      ["AB,1,A,GE,S,AB,1,A,LT.", "BC", [2]],
      ["AB,6,A,S,AB,6,A.", "ADAMS ADAMS ", [1, 5]],
    ])("reads one descriptor with L3 and %s, which ends there", async (search, value, isns) => {
      const answer = await ok("L3", { options: "MA", cid: generated, add1: "AB", isl: 10 }, [
        ...batch().slice(0, 2),
        S(search),
        V(value),
        room("M", 164),
      ]);
      expect([isnsIn(answer), answer.entries.at(-1)[1]]).toEqual([isns, 3]);
    });

    test.each([
      ["AC", "K001", [2, 3, 1, 5]],
      ["ISN", "K002", [2, 3, 5]],
      ["ISN", "K999", []],
    ])("sorts by %s from %s with S2, and gets every hit from L1 N", async (add1, from, isns) => {
      const buffers = [...batch().slice(0, 2), S("AA,4,A,GE."), V(from), room("M", 164)];
      const { acbx } = await ok("S2", { options: "H", cid: generated, add1 }, buffers);
      const answer = await client.call(
        "L1",
        { file, options: "MN", cid: acbx.subarray(12, 16), isl: 10 },
        buffers,
      );
      expect([answer.rsp, isnsIn(answer)]).toEqual([isns.length > 0 ? 0 : 3, isns]);
    });

    test("takes a histogram's counts from the multifetch entries", async () => {
      const answer = await ok("L9", { options: "MA", cid: generated, add1: "AB", isl: 10 }, batch("AB."));
      expect([answer.rb, answer.entries.map(([, rsp, , count]) => (rsp ? "end" : count))]).toEqual([
        "ADAMS BAKER ",
        [2, 1, "end"],
      ]);
    });

    test.each([
      ["L4", "OI", {}],
      ["L5", "O ", {}],
      ["L6", "OA", { add1: "AA" }],
    ])("holds with %s, without waiting", async (command, options, operands) => {
      const other = await AdatcpClient.open(adatcp);
      const hold = (user, option3) =>
        user.call(
          command,
          { file, ...operands, options: options + option3, cid: generated, isl: 1 },
          batch(),
        );
      expect([
        (await hold(other, "S")).rsp,
        (await hold(client, "S")).rsp,
        (await hold(client, "C")).rsp,
        (await hold(client, "Q")).rsp,
      ]).toEqual([0, 0, 0, 0]);
      expect((await hold(client, " ")).rsp).toBe(145);
      expect(await response("L4", { isn: 1, options: "R" }, batch())).toBe(145);
      other.socket.destroy();
    });

    test("updates under option H, and exchanges a whole record", async () => {
      await ok("A1", { isn: 1, options: "H" }, [F("AC,3,P,AN,2,U."), R("\0\x01\x2b0\x75")]);
      expect(await nucleus.client.session().file(file).read(1)).toMatchObject({
        AB: "ADAMS",
        AC: -12,
        AN: -5,
      });
      await ok("A1", { isn: 1, options: "XH" }, [F("MV1,2,A."), R("QQ")]);
      expect(await rb(1, "MVC,1,B,MV1-N.")).toBe("\x01QQ");
    });

    test("reads repeating, derived and variable fields", async () => {
      expect(await rb(1, "MFC,4,B,MF1-N,2,A,GBC,4,B,GB1-N.")).toBe("\x03\0\0\0XXYYZZ\x02\0\0\0\x0520\x0625");
      expect(await rb(3, "MFC,4,B,MF1-N,2,A.")).toBe(edition === "open" ? "\0\0\0\0" : "\0\0\0\0  ");
      expect(await rb(1, "SP,4,A,AB,0,A.")).toBe("AD01\x06ADAMS");
      file = await nucleus.defineFile("1,AQ,PE\n2,AT,2,U,MU");
      await ok("N1", {}, [F("AT1(1-2)."), R("1234")]);
      expect(await rb(1, "AT1C,4,B,AT1(1-N),2.")).toBe("\x02\0\0\u00001234");
    });

    test("writes a large object in segments, and reads it in two parts or as a stream", async () => {
      const value = Array.from({ length: 81_920 }, (_, index) => String.fromCharCode(65 + (index % 23))).join(
        "",
      );
      const { isn } = await ok("N1", {}, [F("AA,4,A,LO(1,40960)."), R(`K007${value.slice(0, 40_960)}`)]);
      await ok("A1", { isn, options: "H" }, [F("LO(40961,40960)."), R(value.slice(40_960))]);
      expect(await rb(isn, "LOL,4,LO(1,4096).")).toBe(`\0\x40\x01\0${value.slice(0, 4096)}`);
      expect(await rb(isn, "LO(4097,904).")).toBe(value.slice(4096, 5000));
      expect(await rb(1, "LOL,4,LO(1,4096).")).toBe(`\x05\0\0\0${"HELLO".padEnd(4096)}`);
      const parts = [];
      for (let isl = 0; parts.length < 5; ) {
        const answer = await client.call("L1", { file, isn: 1, isl, options: " L" }, [
          F("LOL,4,LO(*,2)."),
          room("R", 6),
        ]);
        if (answer.rsp === 3) break;
        parts.push(answer.rb.slice(4));
        isl = answer.isl;
      }
      expect(parts).toEqual(["HE", "LL", "O "]);
    });

    test.each([
      ["L2", "M", {}],
      ["L3", "MA", { add1: "AA" }],
    ])(
      "repeats %s after response 53 with a larger buffer, and misses nothing",
      async (command, options, start) => {
        const { add1 } = await ok(command, { ...start, options, cid: "GOGO", isl: 1 }, batch());
        const operands = { options, cid: "GOGO", add1, isl: 1 };
        expect(await response(command, operands, batch("AA,4,A.", 3))).toBe(53);
        expect((await ok(command, operands, batch())).rb).toBe("K002");
      },
    );

    test("finds a map by its name in an ordinary file", async () => {
      file = await nucleus.defineFile(
        "1,RN,32,A,DE\n1,RF,4,B\n1,RD,0,A\n1,MA,PE\n2,MB,2,A\n2,MD,0,A\n2,ML,4,B",
      );
      for (const name of ["STAFF", "STOCK"])
        await ok("N1", {}, [F("RN,5,A,MB1,MD1,4,A."), R(`${name}AANAME`)]);
      const answer = await ok("L3", { options: "MA", cid: generated, add1: "RN", isl: 10 }, [
        F("RN,5,A,MAC,4,B,MB1-N,MD1-N,ML1-N."),
        room("R", 400),
        S("RN,5,A,EQ."),
        V("STAFF"),
        room("M", 164),
      ]);
      expect(answer.rb).toBe("STAFF\x01\0\0\0AA\x05NAME\0\0\0\0");
    });
  });

  describe("the Python client", () => {
    const whole = (type, text, size) => ({ type, data: bytes(text.padEnd(size, "\0")) });
    /** Every call has all its buffers, filled up with zeros or with what earlier calls left. */
    const buffers = ({ format = "", record = "", search = "", value = "" }) => [
      whole("F", format, 64),
      { ...R(record), size: 256 },
      whole("S", search, 32),
      whole("V", value, 64),
      { type: "M", size: 4 + 16 * 2 },
    ];

    test("opens with its encodings and zone, and stores, commits and backs out with all buffers", async () => {
      await ok("OP", {}, buffers({ record: "UPD,ARC=9,ACODE=819,WCHARSET='UTF-8',TZ='Europe/Paris'." }));
      const stored = buffers({ format: "AA,4,A.AB.", record: "NEW1" });
      const { isn } = await ok("N1", {}, stored);
      await ok("ET", {}, stored);
      await ok("E1", { isn, options: "R" }, stored);
      await ok("BT", {}, stored);
      expect((await ok("L1", { isn }, stored)).rb).toBe("NEW1");
      expect((await ok("L1", { options: "F" }, stored)).isn).toBe(isn + 1);
    });

    test("stores under option F, with a descriptor that ascends", async () => {
      await ok("N1", { options: "F", add1: "AA" }, buffers({ format: "AA,4,A.", record: "NEW1" }));
    });

    test("leaves a format or search buffer all zeros where it has nothing to say", async () => {
      const unbounded = buffers({ format: "AA,4,A." });
      const start = { cid: generated, add1: "AA" };
      expect((await ok("L3", { ...start, options: "MA" }, unbounded)).rb).toBe("K001K002");
      expect((await ok("L9", { ...start, options: " A" }, unbounded)).rb).toBe("K001");
      expect(await ok("S1", { options: " I" }, buffers({ search: "AA,4.", value: "K002" }))).toMatchObject({
        isq: 1,
        rb: "",
      });
    });
  });
});
