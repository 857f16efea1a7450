import { isDeepStrictEqual } from "node:util";
import type { OpenBuffer } from "@inverta/call";
import type { Call } from "@inverta/call-server";
import { type DataEncoding, type EncodingRequest, sessionEncoding } from "@inverta/encoding";
import type { Target } from "./translation.ts";

interface Opening {
  call: Call;
  buffer: OpenBuffer;
}

/** A session's OPs. One for a virtual database goes to each database behind it when that is first used. */
export class Openings {
  readonly #bySource = new Map<number, Opening>();
  /** The real databases that have had one. A second would end the sequences of the first. */
  readonly opened = new Set<number>();

  get isEmpty(): boolean {
    return this.#bySource.size === 0;
  }

  set(source: number, call: Call, buffer: OpenBuffer): void {
    this.#bySource.set(source, { call, buffer });
  }

  delete(source: number): void {
    this.#bySource.delete(source);
  }

  /** The source's OP with the files that lie in the database, if there was one. */
  callFor(source: number, database: number, filesOf: (file: number) => Target[]): Call | undefined {
    const opening = this.#bySource.get(source);
    if (!opening) return undefined;
    const { call, buffer } = opening;
    const lists = buffer.accessLists.map(({ usage, files }) => {
      const own = files.flatMap(filesOf).filter((target) => target.database === database);
      return own.length > 0 ? `${usage}=${own.map(({ file }) => file).join()}` : usage;
    });
    const record = `${[...lists, ...settingsIn(buffer)].join()}.`;
    return { ...call, file: 0, bufferSets: [{ ...call.bufferSets[0], record }] };
  }

  /** That of the call's record and value buffers. Undefined if OPs that share a database may disagree about it. */
  encodingOf(source: number, call: Call): DataEncoding | undefined {
    if (this.isEmpty) return call.encoding;
    const own = this.#bySource.get(source)?.buffer ?? {};
    const settings = settingsIn(own);
    if (this.#bySource.values().some(({ buffer }) => !isDeepStrictEqual(settingsIn(buffer), settings)))
      return undefined;
    return settings.length > 0 ? sessionEncoding(own, call.encoding) : call.encoding;
  }
}

function settingsIn({
  architecture,
  codePage,
  wideCodePage,
  wideCharset,
  timeZone,
}: EncodingRequest): string[] {
  return Object.entries({
    ARC: architecture,
    ACODE: codePage,
    WCODE: wideCodePage,
    WCHARSET: wideCharset,
    TZ: timeZone,
  })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => (typeof value === "string" ? `${name}='${value}'` : `${name}=${value}`));
}
