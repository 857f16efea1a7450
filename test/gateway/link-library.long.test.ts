import { execFileSync, spawn, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { connectTo } from "@inverta/service/client";
import { beforeAll, describe, expect, test } from "vitest";
import {
  createTestHome,
  freePort,
  startNucleus,
  startPlatform,
  startService,
  type TestNucleus,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";
import { track } from "../support/resources.ts";
import { startGateway } from "./rig.ts";

const root = resolve(import.meta.dirname, "../..");
const link = temporaryFolder();

function has(program) {
  const { error } = spawnSync(program, ["--version"]);
  if (error && process.env.INVERTA_TEST_REQUIRE_TOOLS) throw error;
  return !error;
}

function compile(source, ...command) {
  const program = join(temporaryFolder(), "program");
  execFileSync(command[0], [
    ...command.slice(1),
    "-I",
    link,
    join(root, source),
    "-L",
    link,
    "-ladalnkx",
    "-o",
    program,
  ]);
  return program;
}

const environment = (env) => ({ PATH: process.env.PATH, LD_LIBRARY_PATH: link, ...env });

test("link build names a compiler that is missing", async () => {
  const result = await createTestHome().inverta(["link", "build", "--out", temporaryFolder()], {
    env: { CC: "no-such-compiler" },
  });
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cannot run the C compiler "no-such-compiler"'),
  });
});

describe.skipIf(!has("cc"))("the link library", () => {
  beforeAll(async () => {
    const built = await createTestHome().inverta(["link", "build", "--out", link], {
      env: { CFLAGS: "-Wall -Wextra -Wpedantic -Werror" },
    });
    expect(built, built.stderr).toMatchObject({ code: 0, stdout: `${join(link, "libadalnkx.so")}\n` });
  });

  test("exports the entry points that programs and the public clients bind, and no other", () => {
    const symbols = execFileSync("nm", ["-D", "--defined-only", join(link, "libadalnkx.so")], {
      encoding: "utf8",
    });
    expect(
      symbols
        .match(/(?<= T )[a-z]\w+/gi)
        .sort()
        .join(" "),
    ).toBe(
      "ADABAS ADABASX AdaSetParameter AdaSetSaf AdaSetTimeout adabas adabasx lnk_get_adabas_id lnk_set_adabas_id lnk_set_uid_pw",
    );
  });

  describe("with the demo data", { timeout: 120_000 }, () => {
    let run: (program: string, env?: object) => string;
    let eventOf: (isn: number) => Promise<unknown>;
    beforeAll(async () => {
      const platform = await startPlatform();
      expect(await platform.inverta(["demo"])).toMatchObject({ code: 0 });
      run = (program, env) =>
        execFileSync(program, {
          env: environment({ INVERTA_TARGETS: platform.endpoints.adatcp, ...env }),
          encoding: "utf8",
        });
      eventOf = (isn) =>
        waitFor(async () => {
          const { stdout } = await platform.inverta([
            "cdc",
            "tail",
            "inverta-demo",
            "--from",
            "start",
            "--idle",
            "0.2",
            "--json",
          ]);
          return stdout
            .trim()
            .split("\n")
            .map((line) => JSON.parse(line))
            .findLast(({ source }) => source?.isn === isn);
        });
    });

    test.skipIf(!has("cobc"))(
      "the COBOL example searches, reads, updates and commits, and the change arrives on NATS",
      async () => {
        const output = run(compile("examples/cobol/transfer.cob", "cobc", "-x", "-fstatic-call"));
        const { before, after } = await eventOf(42);
        expect(output).toBe(
          `${before.NM.AE}, born on day ${before.AH}, lives in ${before.HM.AJ}\nMoved to COBOLTON\n`,
        );
        expect(after).toEqual({ ...before, HM: { ...before.HM, AJ: "COBOLTON" } });
      },
    );

    test("so does the C example, with an ACBX", async () => {
      const output = run(compile("examples/c/transfer.c", "cc", "-Wall", "-Werror"));
      const { before, after } = await eventOf(43);
      expect(output).toBe(`ISN 43 lives in ${before.HM.AJ.padEnd(20)}\nMoved to SEATON, as move 1\n`);
      expect(after).toEqual({ ...before, MV: 1, HM: { ...before.HM, AJ: "SEATON" } });
    });

    test.skipIf(!has("cobc"))("COBOL can use the ACBX too, with the count by reference or by value", () => {
      expect(run(compile("test/gateway/extended.cob", "cobc", "-x", "-fstatic-call"))).toBe(
        "S0000001 192\nS0000002\n",
      );
    });

    test.skipIf(!has("cobc"))(
      "a COBOL program with dynamic calls finds the library if it is preloaded",
      () => {
        const program = join(temporaryFolder(), "program");
        execFileSync("cobc", ["-x", "-I", link, join(root, "test/gateway/extended.cob"), "-o", program]);
        expect(run(program, { COB_PRE_LOAD: "libadalnkx", COB_LIBRARY_PATH: link })).toBe(
          "S0000001 192\nS0000002\n",
        );
      },
    );
  });

  describe("in a program", () => {
    let driver: string;
    let nucleus: TestNucleus;
    let gateway: Awaited<ReturnType<typeof startGateway>>;
    let held: () => Promise<number>;
    beforeAll(async () => {
      driver = compile("test/gateway/link-driver.c", "cc", "-pthread");
      nucleus = await startNucleus();
      const session = nucleus.client.session();
      const parts = session.file(await nucleus.defineFile("1,AA,4,A,DE"));
      await session.transaction(async () => [
        await parts.store({ AA: "BOLT" }),
        await parts.store({ AA: "BOLT" }),
      ]);
      gateway = await startGateway(nucleus);
      held = async () => (await nucleus.management.getStatus({})).heldRecords;
    });

    function start(env = { INVERTA_TARGETS: `1=adatcp://${gateway.adatcp}` }) {
      const child = spawn(driver, { env: environment(env) });
      track({ stop: async () => void child.kill() });
      const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
      const call = async (line) => {
        child.stdin.write(`${line}\n`);
        return JSON.parse((await lines.next()).value);
      };
      let stderr = "";
      child.stderr.on("data", (text) => {
        stderr += text;
      });
      const end = async () => {
        child.stdin.end();
        await waitFor(async () => (await held()) === 0);
      };
      return { call, rsp: async (line) => (await call(line)).rsp, stderr: () => stderr, end };
    }
    const read = "L1 isn=1 fb=AA.";

    test("an ACB's commands touch only the buffers that they use, and get their results", async () => {
      const { call, end } = start();
      expect(await call(read)).toMatchObject({ rsp: 0, returned: 0, rb: "BOLT", right: [4, 0] });
      expect(await call("L1 packed=257 isn=2 fb=AA.")).toMatchObject({ rsp: 0, rb: "BOLT" });
      expect(await call("S1 fb=. sb=AA. vb=BOLT")).toMatchObject({ isq: 2, ib: [1, 2] });
      expect(await call("L1 op=MI fb=AA.")).toMatchObject({ rb: "BOLTBOLT", ib: [3, 4] });
      expect(await call("L1 isn=1 fb=AA,XY.")).toMatchObject({
        rsp: 41,
        returned: 41,
        left: 3,
        right: [...Buffer.from("XY")],
      });
      for (const line of ["HI isn=1", "E1 isn=1", "BT", "RC", "ET", "CL", read])
        expect((await call(line)).rsp, line).toBe(0);
      await end();
    });

    test("each thread, child process and ID is a user of its own, which ends with it", async () => {
      const { rsp, end } = start();
      expect([
        await rsp("HI isn=1"),
        await rsp("thread HI isn=1 op=R"),
        await rsp("child HI isn=1 op=R"),
      ]).toEqual([0, 145, 145]);
      expect(await rsp("thread HI isn=2")).toBe(0);
      await waitFor(async () => (await held()) === 1);
      expect([
        await rsp("HI isn=2 pid=7"),
        await rsp("HI isn=2 op=R pid=8"),
        await rsp("HI isn=2 op=R pid=7"),
      ]).toEqual([0, 145, 0]);
      await end();
    });

    test("a call that outlasts its timeout gets 149, and the next one 9", async () => {
      const [holder, waiter] = [start(), start()];
      await holder.call("HI isn=1");
      expect([
        await waiter.rsp("HI isn=1 timeout=1"),
        await waiter.rsp("ET timeout=0"),
        await waiter.rsp(read),
      ]).toEqual([149, 9, 0]);
      await holder.end();
    });

    test("a transaction that the gateway lost is never committed in part", async () => {
      const { rsp, call } = start();
      await call("A1 isn=1 op=H fb=AA. rb=NAIL");
      await gateway.service.kill();
      expect(await rsp(read)).toBe(148);
      await gateway.service.restart();
      expect(await rsp("ET")).toBe(9);
      await waitFor(async () => (await call(read)).rb === "BOLT");
    });

    test("the databases behind one port share a transaction, and an OP for one does not hide its loss", async () => {
      await nucleus.catalog.databases.create({ number: 2 });
      const { address, token } = await startService("nucleus", {
        INVERTA_POSTGRES_URL: nucleus.postgresUrl,
        INVERTA_DATABASE: "2",
      });
      await connectTo(NucleusService, address, token).defineFile({
        file: 1,
        name: "OTHER",
        fdt: "1,AA,4,A,DE",
      });
      const { listener } = await gateway.management.addListener({ listener: { role: "writer" } });
      const { rsp, call } = start({ INVERTA_TARGETS: `127.0.0.1:${listener.port}` });
      for (const line of [
        "N1 fb=AA. rb=RIVT",
        "N1 db=2 fb=AA. rb=RIVT",
        "CL",
        "BT db=2",
        "N1 db=2 fb=AA. rb=RIVT",
      ])
        expect(await rsp(line), line).toBe(0);
      await gateway.service.kill();
      await gateway.service.restart();
      expect(await rsp("OP rb=.")).toBe(9);
      for (const db of [1, 2])
        await waitFor(async () => (await call(`S1 db=${db} fb=. sb=AA. vb=RIVT`)).isq === 1);
    });

    test("without a target, or a gateway there, the response is 148", async () => {
      expect(await start({}).rsp(read)).toBe(148);
      expect(await start().rsp(`${read} db=2`)).toBe(148);
      expect(await start({ INVERTA_TARGETS: `127.0.0.1:${await freePort()}` }).rsp(read)).toBe(148);
    });

    test.each([
      ["plain", (text) => text],
      ["with CR LF and a byte order mark", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
      ["with CR alone and no last line end", (text) => text.trim().replaceAll("\n", "\r")],
      ["in UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ])("a file of targets reads the same %s", async (_, save) => {
      const path = join(temporaryFolder(), "targets");
      writeFileSync(
        path,
        save(`7 = ${gateway.adatcp}\n\n# Bücher\n\t12\t= ADATCP://${gateway.adatcp}  # the same\n`),
      );
      const { rsp } = start({ INVERTA_TARGETS_FILE: path });
      expect([await rsp(`${read} db=7`), await rsp(`${read} db=12`), await rsp(read)]).toEqual([0, 0, 148]);
    });

    test("a faulty target is named, and no call goes anywhere", async () => {
      const { rsp, stderr } = start({ INVERTA_TARGETS: `${gateway.adatcp}\n1=nowhere` });
      expect(await rsp(read)).toBe(148);
      await waitFor(
        () => stderr() === "libadalnkx: INVERTA_TARGETS, line 2: the address must be host:port\n",
      );
    });
  });
});
