import { commandName } from "@inverta/call";
import { bytes, code, type Field, hex, hexOfBytes, hexOfNumber, number, text } from "./field.ts";

const MASK = "********";

function lengthHex(length: number): string {
  return hexOfNumber(Math.min(length, 0xffff), 4);
}

export const controlBlockFields: readonly Field[] = [
  code("CMD COMMAND", "Command code", ({ event }) => event.command),
  code("CMDNAME CNAME", "The command's name", ({ event }) => commandName(event.command)),
  number("DBID", "Database number", ({ batch }) => batch.database),
  number("FILE FNR", "File number; 0 for a command that takes none", ({ event }) => event.file),
  number("RESPONSE RSP", "Response code", ({ event }) => event.response),
  number("RSPSUB", "Response subcode", ({ event }) => event.subcode),
  text("ERRFLDNM", "The field at fault", ({ event }) => event.errorField),
  hex("CID", "Command ID", ({ event }) => hexOfBytes(event.commandId, 4)),
  bytes("CIDALPHA", "Command ID, as characters", ({ event }) => event.commandId),
  code("COP1 OP1", "Command option 1", ({ event }) => event.options.charAt(0).trim()),
  code("COP2 OP2", "Command option 2", ({ event }) => event.options.charAt(1).trim()),
  number("ISN", "The ISN returned", ({ event }) => event.isn),
  number("ISNLL", "ISN lower limit", ({ event }) => event.isnLowerLimit),
  number("ISNQ", "Records found by a search or L9, otherwise 0", ({ event }) => event.isnQuantity),
  bytes("ADDIT1 ADD1 AD1", "Additions 1", ({ event }) => event.additions1),
  hex(
    "ADDIT2 ADD2 AD2",
    "Additions 2: CMPRECL and UCMPRECL",
    ({ event }) => lengthHex(event.compressedLength) + lengthHex(event.decompressedLength),
  ),
  text("ADDIT3 ADD3 AD3", "Asterisks if a password was given", ({ event }) =>
    event.hasPassword ? MASK : "",
  ),
  text("ADDIT4 ADD4 AD4", "Asterisks if a cipher code was given", ({ event }) =>
    event.hasCipherCode ? MASK : "",
  ),
  bytes("ADDIT5 ADD5 AD5", "Additions 5", ({ event }) => event.additions5),
  bytes("GLOBFMID", "Global format ID: additions 5, if it begins with a capital or digit", ({ event }) =>
    /[A-Z0-9]/.test(String.fromCharCode(event.additions5[0] ?? 0)) ? event.additions5 : undefined,
  ),
  hex("ACBUSER", "The first four bytes of the user area", ({ event }) => hexOfBytes(event.userArea, 4)),
  number("CMPRECL", "Stored length of the record", ({ event }) => event.compressedLength),
  number("UCMPRECL", "Record buffer bytes produced or taken", ({ event }) => event.decompressedLength),
  number("FBL", "Format buffer length", ({ event }) => event.formatBufferLength),
  number("RBL", "Record buffer length", ({ event }) => event.recordBufferLength),
  number("SBL", "Search buffer length", ({ event }) => event.searchBufferLength),
  number("VBL", "Value buffer length", ({ event }) => event.valueBufferLength),
  number("IBL", "ISN buffer length", ({ event }) => event.isnBufferLength),
];
