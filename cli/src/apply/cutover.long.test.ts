// A mainframe-edition database stands in for the source, and its own extracts for the mainframe's.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { connect } from "@inverta/client";
import { storeClockOf } from "@inverta/sequential";
import { connectTo } from "@inverta/service/client";
import { Random, startPlatform, temporaryFolder, waitFor } from "@inverta/test/support";
import { afterAll, beforeAll, expect, test } from "vitest";

const seed = 11;
const [open, source, mainframe, secondOpen, file] = [1, 2, 3, 4, 11];
const copies = [open, mainframe, secondOpen];
const fdt = `1,AA,8,A,DE,UQ
1,AB,12,A,NU,DE
1,AC,4,P
1,AD,3,A,MU,NU
1,AE,PE
2,AF,2,U,NU
2,AG,4,A,MU,NU
1,AN,4,A,NC
1,ST,20,U,NU,DT=E(TIMESTAMP),SY=TIME`;
const allButKey = "AB,AC,7,U,AD1-3,AF1,AG1(1-2),AF2,AG2(1-2),ANS,AN.";
/** It is changed in every round, so a hold on it stops an apply midway. */
const middleIsn = 300;

const platform = await startPlatform();
const cwd = temporaryFolder();
const client = connect({ address: platform.endpoints.grpc });
afterAll(() => client.close());
const random = new Random(seed);
const attempt = (line) => platform.inverta(line.split(" "), { cwd });
const nucleusOf = (db) => connectTo(NucleusService, platform.service("nucleus", db).address, platform.token);
const unload = (db) => inverta(`unload --db ${db} --file ${file}`);
const topIsn = async (db) => (await nucleusOf(db).listFiles({})).files[0]?.topIsn;

async function inverta(line) {
  const { code, stdout, stderr } = await attempt(line);
  expect(code, `${line}: ${stderr}`).toBe(0);
  return stdout;
}

/** The source's programs. */
class Programs {
  readonly #session = client.session({ database: source });
  /** By ISN. */
  #keys = new Map<number, string>();
  #keysMade = 0;

  async run(command, isn = 0, formatBuffer = "", recordBuffer = "") {
    const option1 = command === "A1" ? "H" : "";
    const reply = await this.#session.call({
      command,
      file,
      isn,
      formatBuffer,
      recordBuffer: Buffer.from(recordBuffer, "latin1"),
      option1,
    });
    expect(reply.response, `seed ${seed}: ${command} ${reply.message}`).toBe(0);
    return reply.isn;
  }

  #newKey = () => `K${++this.#keysMade}`.padEnd(8);

  #values() {
    const text = (length) => random.pick(["", "", "Ä", "x[]", "ß!"]).padEnd(length);
    const occurrence = () =>
      random.chance(0.5) ? `${10 + random.below(90)}${text(4)}${text(4)}` : "00        ";
    const amount = String(random.below(1e7)).padStart(7, "0");
    const nullable = random.chance(0.3) ? "\xff\xff    " : "\0\0NÖ  ";
    return text(12) + amount + text(3) + text(3) + text(3) + occurrence() + occurrence() + nullable;
  }

  async store(isn = 0) {
    const key = this.#newKey();
    const given = await this.run(isn ? "N2" : "N1", isn, `AA,${allButKey}`, key + this.#values());
    this.#keys.set(given, key);
    return given;
  }

  async #erase(isn) {
    await this.run("E1", isn);
    this.#keys.delete(isn);
  }

  /** Each record gets the unique value of the next, and the last that of the first. */
  async #rotate(isns) {
    const keys = isns.map((isn) => this.#keys.get(isn));
    await this.run("A1", isns[0], "AA.", this.#newKey());
    for (let at = isns.length - 1; at >= 0; at--) {
      const key = keys[(at + 1) % isns.length];
      await this.run("A1", isns[at], "AA.", key);
      this.#keys.set(isns[at], key);
    }
  }

  #some(count) {
    const isns = [...this.#keys.keys()].filter((isn) => isn !== middleIsn);
    return Array.from({ length: count }, () => isns.splice(random.below(isns.length), 1)[0]);
  }

  async round() {
    // Extracts are put in order by a clock that steps once a second.
    const tick = storeClockOf(Date.now() * 1000);
    await waitFor(() => storeClockOf(Date.now() * 1000) > tick);
    for (let transaction = 0; transaction < 40; transaction++) {
      const before = new Map(this.#keys);
      for (let step = 0; step < 8; step++) {
        const [isn] = this.#some(1);
        await random.pick([
          () => this.store(),
          () => this.#erase(isn),
          () => this.#erase(isn).then(() => this.store(isn)),
          () => this.run("A1", isn, allButKey, this.#values()),
          () => this.run("A1", isn, allButKey, this.#values()),
          () => this.#rotate(this.#some(2 + random.below(3))),
        ])();
      }
      const commits = random.chance(0.9);
      await this.run(commits ? "ET" : "BT");
      if (!commits) this.#keys = before;
    }
    await this.#rotate(this.#some(200));
    await this.run("A1", middleIsn, allButKey, this.#values());
    await this.#erase(await this.store());
    await this.run("ET");
  }
}

let expected: string;

beforeAll(async () => {
  await Promise.all([source, mainframe].map((db) => inverta(`db create --db ${db} --edition mainframe`)));
  await inverta(`db create --db ${secondOpen}`);
  for (const db of [source, ...copies])
    await nucleusOf(db).defineFile({
      file,
      name: "PARTS",
      fdt,
      parameters: { replicationUpdatesOnly: db !== source },
    });
  const programs = new Programs();
  for (let count = 0; count < 600; count++) await programs.store();
  await programs.run("ET");
  const form = `--file ${file} --format mainframe --with-isn --null-indicators`;
  await inverta(`unload --db ${source} ${form} --out unloaded`);
  await Promise.all(copies.map((db) => inverta(`load --db ${db} ${form} unloaded`)));

  const outputs = "OUTPUT EXTENDED TO EXPA1 OUTPUT WITH LOGINFO TO EXPA2";
  writeFileSync(join(cwd, "all.sel"), `SELECT ALL RECORDS FROM FILE ${file}\n${outputs}\nEND`);
  const position = async () => (await nucleusOf(source).getStatus({})).logPosition;
  for (const round of [1, 2, 3]) {
    const stretch = `--db ${source} --after ${await position()}`;
    await programs.round();
    await Promise.all([
      inverta(`cdc extract ${stretch} --file ${file} --out ${round}.cdco`),
      inverta(`cdc select all.sel ${stretch} --out ${round}`),
    ]);
  }
  expected = await unload(source);
}, 300_000);

test.for([
  { format: "adacdc", db: open, name: (round) => `${round}.cdco`, killed: "nucleus" },
  {
    format: "adasel-extended --empty-nulls",
    db: mainframe,
    name: (round) => `${round}/EXPA1`,
    killed: "command",
  },
  {
    format: "adasel-loginfo --empty-nulls",
    db: secondOpen,
    name: (round) => `${round}/EXPA2`,
    killed: "command",
  },
])(
  "a file fed $format, with the $killed killed midway, ends equal to its source",
  { timeout: 300_000 },
  async ({ format, db, name, killed }) => {
    const apply = (...rounds) =>
      `apply --db ${db} --file ${file} --batch 20 --json --input-format ${format} ${rounds.map((round) => `--input ${name(round)}`).join(" ")}`;
    const outcomes = async (line) => {
      const { extracts, warnings } = JSON.parse(await inverta(line));
      expect(warnings.join()).not.toContain("is missing");
      return extracts.map(({ outcome }) => outcome);
    };
    const waitingCalls = async () => (await nucleusOf(db).getStatus({})).waitingCalls;

    async function killMidway(line, victim) {
      const holder = connect({ address: platform.endpoints.grpc });
      const session = holder.session({ database: db });
      expect(await session.call({ command: "HI", file, isn: middleIsn })).toMatchObject({ response: 0 });
      const command = platform.spawn(line.split(" "), { cwd });
      await waitFor(waitingCalls, { timeoutMs: 100_000 });
      if (victim === "command") command.process.kill("SIGKILL");
      else process.kill(platform.service("nucleus", db).pid, "SIGKILL");
      const { code, stderr } = await command.result;
      if (victim === "nucleus")
        expect([code, stderr]).toEqual([
          1,
          expect.stringMatching(/no connection to the nucleus.*run the same command again/s),
        ]);
      await waitFor(async () => (await waitingCalls()) === 0, { timeoutMs: 100_000 });
      await holder.close();
      const [{ extracts }] = JSON.parse(
        await inverta(`apply --db ${db} --file ${file} --status --json`),
      ).files;
      const { finished, records, recordsDone } = extracts.at(-1);
      expect([finished, recordsDone > 0 && recordsDone < records]).toEqual([false, true]);
    }

    await killMidway(apply(1, 2, 3), "command");
    expect(await attempt(apply(2))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`before ${name(1)} is finished`),
    });
    expect(await outcomes(apply(1))).toEqual(["resumed"]);
    await killMidway(apply(1, 2, 3), killed);
    expect(await unload(db)).not.toBe(expected);
    expect(await outcomes(apply(1, 2, 3))).toEqual(["repeated", "resumed", "applied"]);
    expect(await unload(db), `seed ${seed}`).toBe(expected);
    expect(await topIsn(db)).toBe(await topIsn(source));
    await inverta(`verify --db ${db}`);

    const { logPosition } = await nucleusOf(db).getStatus({});
    expect(await outcomes(apply(2, 1, 3))).toEqual(["repeated", "repeated", "repeated"]);
    expect(await nucleusOf(db).getStatus({})).toMatchObject({ logPosition });
  },
);
