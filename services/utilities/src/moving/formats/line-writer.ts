// What the formats of text lines share. A large value passes through in parts, and is never whole in memory.
import { randomUUID } from "node:crypto";
import { type CodePage, codePage, fromByteString, InputError, utf8 } from "@inverta/encoding";
import type { OutputRecord, ReadRange, RecordWriter } from "./contract.ts";
import { type LargeValue, textOf } from "./large-values.ts";

/** Turns a part of a large value into what the line has for it. */
export type Escape = (text: string, isFirst: boolean) => string;

/** Gives what keeps a large value's place in a line. */
export type Hold = (value: LargeValue, escaped: Escape) => string;

/** No stored text can foresee it. */
const placeholder = randomUUID().replaceAll("-", "");
const placeholders = new RegExp(`${placeholder}(\\d+)x`);

export const asJsonText: Escape = (text) => JSON.stringify(text).slice(1, -1);

export function textPage(number: number): CodePage {
  const page = number === 0 ? utf8 : codePage(number);
  if (page === utf8 || page.singleByte) return page;
  throw new InputError("text is in UTF-8 or a code page of single bytes; UTF-16 input needs no --code-page");
}

export function lineWriter(
  line: (record: OutputRecord, hold: Hold) => string,
  page = utf8,
  head = "",
): RecordWriter {
  const encode = (text: string): string => (page === utf8 ? text : page.encode(text));
  let pending = encode(head);
  let held: [LargeValue, Escape][] = [];
  const hold: Hold = (...value) => `${placeholder}${held.push(value) - 1}x`;
  return {
    get pendingBytes() {
      return pending.length;
    },
    add(record) {
      pending += encode(line(record, hold));
    },
    async *addLarge(record: OutputRecord, read: ReadRange) {
      held = [];
      for (const [index, part] of line(record, hold).split(placeholders).entries()) {
        const large = index % 2 === 1 ? held[Number(part)] : undefined;
        if (!large) {
          pending += encode(part);
          continue;
        }
        let isFirst = true;
        for await (const text of textOf(large[0], read)) {
          pending += encode(large[1](text, isFirst));
          isFirst = false;
          yield;
        }
      }
    },
    take() {
      const bytes = page === utf8 ? Buffer.from(pending) : fromByteString(pending);
      pending = "";
      return bytes;
    },
  };
}
