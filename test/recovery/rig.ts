import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect, type Session } from "@inverta/client";
import { expect } from "vitest";
import { type RunResult, startPlatform, type TestPlatform, temporaryFolder } from "../support/index.ts";

export type Row = { ISN: number } & Record<string, unknown>;

/** A platform, with the commands that the recovery tests share. */
export class Rig {
  readonly folder = temporaryFolder();
  readonly platform: TestPlatform;

  private constructor(platform: TestPlatform) {
    this.platform = platform;
  }

  static async start(env: NodeJS.ProcessEnv = {}): Promise<Rig> {
    return new Rig(await startPlatform(env));
  }

  /** Paths are relative to the rig's folder. */
  try(line: string, ...more: string[]): Promise<RunResult> {
    return this.platform.inverta([...line.split(" "), ...more], { cwd: this.folder });
  }

  async run(line: string, ...more: string[]): Promise<string> {
    const { code, stdout, stderr } = await this.try(line, ...more);
    expect(code, `${line}: ${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  // biome-ignore lint/suspicious/noExplicitAny: each test knows its command's output
  async json(line: string): Promise<any> {
    return JSON.parse(await this.run(line, "--json"));
  }

  /** Expects exit status 1, and returns all output. */
  async fail(line: string): Promise<string> {
    const { code, stdout, stderr } = await this.try(line);
    expect(code, `${line}: ${stdout}${stderr}`).toBe(1);
    return stdout + stderr;
  }

  write(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text);
    return name;
  }

  define(file: number, fdt: string, db = 1): Promise<string> {
    return this.run(
      `file define --db ${db} --file ${file} --name F${file} --fdt ${this.write(`${file}.fdt`, fdt)}`,
    );
  }

  async unload(file: number, db = 1): Promise<Row[]> {
    const lines = (await this.run(`unload --db ${db} --file ${file}`)).split("\n");
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }

  async session<Result>(
    work: (session: Session) => Promise<Result>,
    options: { database?: number; userId?: string } = {},
  ): Promise<Result> {
    await using client = connect({ home: this.platform.home });
    return await work(client.session(options));
  }

  /** One transaction. */
  commit<Result>(
    work: (session: Session) => Promise<Result>,
    options?: { database?: number; userId?: string },
  ): Promise<Result> {
    return this.session((session) => session.transaction(() => work(session)), options);
  }
}
