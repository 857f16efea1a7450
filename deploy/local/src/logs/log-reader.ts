import { closeSync, fstatSync, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";
import { errorCode, PlatformError } from "../platform-error.ts";
import { type LogLine, parseLogLine } from "./log-line.ts";

const logName = /^([a-z]+)(?:-(\d+))?\.log(?:\.1)?$/;
const newline = 0x0a;
/** Twice what the supervisor lets a file reach. Of a larger one only the end is read. */
const readBytesMax = 16 * 2 ** 20;

export interface LogSource {
  readonly service: string;
  /** Of a nucleus. */
  readonly db: number | undefined;
}

export type LogRecord = LogLine & LogSource;

interface OpenFile {
  readonly descriptor: number;
  readonly inode: bigint;
  offset: number;
}

/** One process's log. Files stay open and are known by their inodes, so a rotation loses and repeats nothing. */
class ProcessLog {
  readonly #path: string;
  readonly #source: LogSource;
  #files: OpenFile[] = [];
  #timeMs = 0;

  constructor(path: string, source: LogSource) {
    this.#path = path;
    this.#source = source;
  }

  *read(isLast: boolean): Generator<LogRecord> {
    // The newer first: if it is rotated in between, it is found twice, and not missed.
    const [newer, older] = [this.#open(this.#path), this.#open(`${this.#path}.1`)];
    const present = [older, newer].filter((file) => file !== undefined);
    const gone = this.#files.filter((file) => !present.includes(file));
    for (const file of new Set([...gone, ...present])) {
      for (const text of linesOf(file, isLast || file !== newer)) {
        const line = parseLogLine(text, this.#timeMs);
        this.#timeMs = line.timeMs;
        yield { ...line, ...this.#source };
      }
    }
    for (const { descriptor } of gone) closeSync(descriptor);
    this.#files = [...new Set(present)];
  }

  close(): void {
    for (const { descriptor } of this.#files.splice(0)) closeSync(descriptor);
  }

  #open(path: string): OpenFile | undefined {
    let descriptor: number;
    try {
      descriptor = openSync(path, "r");
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      throw error;
    }
    const inode = fstatSync(descriptor, { bigint: true }).ino;
    const known = this.#files.find((file) => file.inode === inode);
    if (known) closeSync(descriptor);
    else this.#files.push({ descriptor, inode, offset: 0 });
    return known ?? this.#files.at(-1);
  }
}

/** What has been added. A line without its end waits, unless nothing more will be read. */
function linesOf(file: OpenFile, isComplete: boolean): string[] {
  const { size } = fstatSync(file.descriptor);
  // Someone has emptied it.
  if (size < file.offset) file.offset = 0;
  file.offset = Math.max(file.offset, size - readBytesMax);
  const buffer = Buffer.allocUnsafe(size - file.offset);
  const bytes = buffer.subarray(0, readSync(file.descriptor, buffer, 0, buffer.length, file.offset));
  const end = isComplete ? bytes.length : bytes.lastIndexOf(newline) + 1;
  file.offset += end;
  return new TextDecoder().decode(bytes.subarray(0, end)).split(/\r?\n/).filter(Boolean);
}

/** Reads the logs in a platform's home, whether or not it runs. */
export class LogReader implements Disposable {
  readonly #folder: string;
  readonly #logs = new Map<string, ProcessLog>();
  readonly #wanted: { source(source: LogSource): boolean; record(record: LogRecord): boolean };

  constructor(
    home: string,
    wanted: { source(source: LogSource): boolean; record(record: LogRecord): boolean },
  ) {
    this.#folder = join(home, "logs");
    this.#wanted = wanted;
  }

  /** The lines that are new since the last call, merged by time. `isLast` takes unfinished lines too. */
  read(isLast: boolean): LogRecord[] {
    for (const name of this.#names()) {
      const [, service, db] = logName.exec(name) ?? [];
      if (service === undefined) continue;
      const source = { service, db: db === undefined ? undefined : Number(db) };
      const path = join(this.#folder, name.replace(/\.1$/, ""));
      if (!this.#logs.has(path) && this.#wanted.source(source))
        this.#logs.set(path, new ProcessLog(path, source));
    }
    return [...this.#logs.values()]
      .flatMap((log) => [...log.read(isLast).filter(this.#wanted.record)])
      .sort((first, second) => first.timeMs - second.timeMs);
  }

  [Symbol.dispose](): void {
    for (const log of this.#logs.values()) log.close();
  }

  #names(): string[] {
    try {
      return readdirSync(this.#folder).sort();
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw error;
      throw new PlatformError(
        `there are no logs in ${this.#folder}; start a platform with "inverta up", or set INVERTA_HOME`,
      );
    }
  }
}
