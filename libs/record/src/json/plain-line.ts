// A JSON line, straight to its image. `parseRecordLine` defines what a line means, and reads all that this does not.
import { ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import {
  addHolder,
  addPlaces,
  clearFlatRecord,
  flatRecord,
  gaveUp,
  recordHolder,
  setPlace,
} from "../flat/flat-record.ts";
import { flatImageWriter } from "../flat/to-image.ts";
import { indexedValuesReader } from "../flat/to-record.ts";
import type { RecordValues } from "../record-values.ts";
import { type JsonNames, shortNames } from "./key-reader.ts";
import { type PlainKey, PlainKeys } from "./plain-keys.ts";
import {
  beginValues,
  endOfString,
  endOfWord,
  readValue,
  type ValueForm,
  wholeNumber,
} from "./plain-values.ts";
import { isnMax } from "./record-line.ts";

/** A line whose record has passed `layout.check`. */
export interface CompressedLine {
  readonly isn: number | undefined;
  readonly image: ByteString;
  /** The record, with only those values that its descriptors and checks need. */
  readonly indexed: RecordValues;
}

const { bytes, places } = flatRecord;
const [quote, comma, colon] = [0x22, 0x2c, 0x3a];
const [openArray, closeArray, openObject, closeObject] = [0x5b, 0x5d, 0x7b, 0x7d];
/** Of one character in UTF-8, and the zero byte that ends the line. */
const spareBytes = 5;

let holdersBegun = 0;
let isn: number | undefined;

/** Gives undefined for a faulty or very long line, and for one with long numbers or doubtful keys. */
export function plainLineReader(
  layout: FileLayout,
  names: JsonNames = shortNames,
): (text: string) => CompressedLine | undefined {
  const keys = new PlainKeys(layout, names);
  const [writeImage, readIndexed] = [flatImageWriter(layout), indexedValuesReader(layout)];
  return (text) => {
    const end = 1 + bytes.write(text, 1);
    if (end + spareBytes > bytes.length || !text.isWellFormed()) return undefined;
    bytes[end] = 0;
    beginValues(end + 1);
    clearFlatRecord(layout.storedSlots.length);
    isn = undefined;
    const last = readObject(keys, recordHolder, ++holdersBegun, skipBlanks(1));
    const image = last !== gaveUp && skipBlanks(last) === end ? writeImage() : undefined;
    if (image === undefined) return undefined;
    const line = { isn, image, indexed: readIndexed() };
    try {
      layout.check(line.indexed);
      return line;
    } catch (error) {
      if (error instanceof ResponseError) return undefined;
      throw error;
    }
  };
}

function skipBlanks(start: number): number {
  let at = start;
  while (bytes[at] === 0x20 || bytes[at] === 0x09) at++;
  return at;
}

function isAt({ bytes: key }: PlainKey, start: number): boolean {
  for (let index = 0; index < key.length; index++) if (bytes[start + index] !== key[index]) return false;
  return true;
}

function findKey(keys: PlainKeys, start: number): PlainKey | undefined {
  const end = bytes[start] === quote ? endOfString(start) : gaveUp;
  const key = end === gaveUp ? undefined : keys.find(bytes.toString("utf8", start + 1, end - 1));
  return key && isAt(key, start) ? key : undefined;
}

// These take the offset at which their JSON begins, and give that of its end, or `gaveUp`.

function readObject(keys: PlainKeys, holder: number, serial: number, start: number): number {
  if (bytes[start] !== openObject) return gaveUp;
  let at = skipBlanks(start + 1);
  if (bytes[at] === closeObject) return at + 1;
  for (let previous: PlainKey | undefined; ; at = skipBlanks(at + 1)) {
    let key = previous ? previous.next : keys.first;
    if (!key || !isAt(key, at)) {
      key = findKey(keys, at);
      if (previous) previous.next = key;
      else keys.first = key;
    }
    if (!key || key.given.within === serial) return gaveUp;
    key.given.within = serial;
    previous = key;
    at = skipBlanks(at + key.bytes.length);
    at = bytes[at] === colon ? readMember(key, holder, serial, skipBlanks(at + 1)) : gaveUp;
    if (at === gaveUp) return gaveUp;
    at = skipBlanks(at);
    if (bytes[at] !== comma) return bytes[at] === closeObject ? at + 1 : gaveUp;
  }
}

function readMember(key: PlainKey, holder: number, serial: number, start: number): number {
  const { value, members, periodic } = key;
  const place = holder + key.place;
  if (value) return value.field.multiple ? readValues(value, place, start) : readValue(value, place, start);
  if (members)
    return periodic
      ? readOccurrences(members, periodic, place, start)
      : readObject(members, holder, serial, start);
  const end = endOfWord(start);
  isn = wholeNumber(start, end);
  return isn >= 1 && isn <= isnMax ? end : gaveUp;
}

function readValues(form: ValueForm, place: number, start: number): number {
  if (bytes[start] !== openArray) return gaveUp;
  let at = skipBlanks(start + 1);
  if (bytes[at] === closeArray) return at + 1;
  const first = addPlaces(2);
  for (let item = first; item !== gaveUp; ) {
    at = readValue(form, item, at);
    if (at === gaveUp) return gaveUp;
    const isKept = !form.field.suppressed || places[item] !== places[item + 1];
    if (isKept) setPlace(place, first, (item - first) / 2 + 1);
    at = skipBlanks(at);
    if (bytes[at] !== comma) return bytes[at] === closeArray ? at + 1 : gaveUp;
    at = skipBlanks(at + 1);
    if (isKept) item = addPlaces(2);
  }
  return gaveUp;
}

function readOccurrences(
  members: PlainKeys,
  { slotCount, trim }: NonNullable<PlainKey["periodic"]>,
  place: number,
  start: number,
): number {
  if (bytes[start] !== openArray) return gaveUp;
  let at = skipBlanks(start + 1);
  if (bytes[at] === closeArray) return at + 1;
  for (let link = place, count = 1; ; count++, at = skipBlanks(at + 1)) {
    const holder = addHolder(slotCount);
    at = holder === gaveUp ? gaveUp : readObject(members, holder, ++holdersBegun, at);
    if (at === gaveUp) return gaveUp;
    places[link] = holder;
    link = holder;
    at = skipBlanks(at);
    if (bytes[at] === comma) continue;
    trim(place, count);
    return bytes[at] === closeArray ? at + 1 : gaveUp;
  }
}
