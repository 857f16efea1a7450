import { type EncodingRequest, InputError, sessionEncoding } from "@inverta/encoding";
import { BufferScanner } from "./buffer-scanner.ts";
import { Response } from "./response.ts";

/** Access, update, exclusive update, exclusive use of the file. */
export type FileUsage = "ACC" | "UPD" | "EXU" | "EXF";

export interface AccessList {
  readonly usage: FileUsage;
  /** Empty where the keyword stands alone. */
  readonly files: readonly number[];
}

/** `sessionEncoding` accepts every value that `parseOpenBuffer` gives. */
export interface OpenBuffer extends EncodingRequest {
  readonly accessLists: readonly AccessList[];
}

const fileNumberMax = 65_535;
const unknownTimeZoneSubcode = 31;
const numberSettings = { ARC: "architecture", ACODE: "codePage", WCODE: "wideCodePage" } as const;

function readFiles(scanner: BufferScanner): number[] {
  const files: number[] = [];
  if (!scanner.take(/=/y)) return files;
  do {
    const { offset } = scanner;
    const file = Number(scanner.expect(/\d+/y, "a file number")[0]);
    if (file < 1 || file > fileNumberMax)
      scanner.fail(`file numbers run from 1 to ${fileNumberMax}`, 0, offset);
    files.push(file);
  } while (scanner.take(/,(?= *\d)/y));
  return files;
}

function readSetting(scanner: BufferScanner): Omit<OpenBuffer, "accessLists"> {
  const expected = "ACC, UPD, EXU, EXF, TZ=, WCHARSET=, ACODE=, WCODE= or ARC=";
  const keyword = scanner.expect(/(TZ|WCHARSET|ACODE|WCODE|ARC) *=/y, expected)[1];
  if (keyword === "ARC" || keyword === "ACODE" || keyword === "WCODE") {
    return { [numberSettings[keyword]]: Number(scanner.expect(/\d{1,10}/y, "a number")[0]) };
  }
  const text = scanner.quotedText() ?? scanner.failExpecting("a name in single quotes", 0);
  return keyword === "WCHARSET" ? { wideCharset: text } : { timeZone: text };
}

/** OP's record buffer; an empty one counts as `.`. Faults, and encodings we lack, are response 50. */
export function parseOpenBuffer(text: string): OpenBuffer {
  const scanner = new BufferScanner(text, Response.openBufferSyntax, "R");
  const accessLists: AccessList[] = [];
  let settings: Omit<OpenBuffer, "accessLists"> = {};
  if (scanner.take(/\.|\0*$/y)) return { accessLists };
  do {
    const { offset } = scanner;
    const usage = scanner.take(/ACC(?:ESS)?|UPD(?:ATE)?|EXU|EXF/y)?.[0].slice(0, 3);
    if (usage) {
      accessLists.push({ usage: usage as FileUsage, files: readFiles(scanner) });
      continue;
    }
    const setting = readSetting(scanner);
    if (Object.keys(setting).some((key) => key in settings))
      scanner.fail("the item is given twice", 0, offset);
    try {
      sessionEncoding(setting);
    } catch (error) {
      const subcode = setting.timeZone === undefined ? 0 : unknownTimeZoneSubcode;
      if (error instanceof InputError) scanner.fail(error.message, subcode, offset);
      throw error;
    }
    settings = { ...settings, ...setting };
  } while (scanner.continues());
  return { accessLists, ...settings };
}
