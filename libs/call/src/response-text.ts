import { type Edition, Response } from "./response.ts";

type Subcodes = Readonly<Record<number, string>>;

const syntaxSubcodes: Subcodes = {
  1: "the closing period is missing",
  2: "a name is invalid",
  3: "a text is unclosed or too long",
  4: "a text is empty",
  5: "a comma is missing",
  9: "the edit mask is above 15",
};

const duplicateSubcodes: Subcodes = { 1: "another record has it", 2: "an open transaction is using it" };

/** The two platforms number the reasons for a backout differently. */
const backoutSubcodes: Readonly<Record<Edition, Subcodes>> = {
  mainframe: {
    1: "the hold queue is full",
    2: "it passed its time limit",
    3: "the session was inactive too long or was stopped",
    15: "the log is full",
    62: "a user ID is required",
    63: "OP was issued within a transaction",
    64: "the user ID is in use",
    66: "OP is required first",
  },
  open: {
    0: "it passed its time limit",
    1: "the session was inactive too long",
    2: "the session was stopped",
    3: "the log is full",
    4: "the database was restarted",
    5: "of a security violation",
    6: "of a deadlock",
    8: "OP was issued within a transaction",
    9: "OP is required first",
  },
};

const texts: Readonly<Record<keyof typeof Response, readonly [string, Subcodes?]>> = {
  ok: ["The command succeeded"],
  listNotSorted: ["The ISN list could not be sorted"],
  partlyDone: [
    "The command was only partly done",
    { 2: "the count exceeds the ISN buffer", 4: "an ISN was not held", 5: "changed records stay held" },
  ],
  endOfFile: ["The end of the file, range or list was reached"],
  searchTimeLimit: ["The search passed its time limit"],
  backedOut: ["The transaction was backed out"],
  tooManyOccurrences: ["A periodic group has too many occurrences"],
  subcommandFailed: ["A subcommand of the MC call failed"],
  fileUnavailable: [
    "The file is not available",
    {
      4: "its number is 0 or too high",
      5: "it is not loaded or is locked",
      8: "it is not in the session's file list",
      10: "another user has it exclusively",
      11: "it does not exist",
      14: "it is a LOB file",
      17: "it is read-only",
    },
  ],
  fileChanged: ["The file number changed within a read sequence"],
  updateNotAllowed: ["The file is open for access only"],
  invalidCommandId: ["The command ID is missing or invalid"],
  commandIdMisused: [
    "The command ID is misused",
    {
      1: "it names no sequence",
      3: "it belongs to another command",
      4: "its format is for L9 only",
      5: "its format is not for L9",
      6: "its list is not in ISN order",
      7: "it belongs to another file",
      8: "the lists are of different files",
      10: "the savepoint is unknown",
    },
  ],
  invalidCommand: [
    "The command is not allowed",
    {
      1: "its code is unknown",
      2: "an access-only user cannot update",
      3: "the database is read-only",
      11: "it is for exclusive users only",
      15: "multifetch on L1 needs option I or N",
      19: "savepoints are not enabled",
      21: "only an ET user can back out",
      22: "it cannot be part of an MC call",
    },
  ],
  invalidStartIsn: ["The start ISN does not exist"],
  invalidIsnInBuffer: ["The ISN buffer holds an invalid ISN"],
  isnNotInList: ["The ISN lower limit is not in the list"],
  isnBufferTooShort: ["The ISN quantity does not fit the ISN buffer"],
  invalidDescriptor: ["Additions 1 names no usable descriptor"],
  missingValueOption: ["The read was repositioned without a value option"],
  invalidOption: ["A command option is invalid", { 2: "replication is off" }],
  formatBufferSyntax: ["The format buffer has a syntax error", syntaxSubcodes],
  formatBufferError: [
    "The format buffer does not fit the file",
    {
      1: "the count of blanks is invalid",
      4: "a field is unknown",
      6: "a multiple-value field is misused",
      7: "L9 needs a descriptor",
      11: "L and * need an LA or LB field",
      12: "LA and LB fields take no 1-N",
      18: "D needs a TZ field",
      24: "that kind of descriptor cannot be read",
      30: "a date-time mask needs a DT field",
      32: "a segment needs an LB field",
    },
  ],
  descriptorMismatch: ["The format buffer names another descriptor than the one being read"],
  formatBufferUnusable: [
    "The format buffer cannot be used here",
    { 1: "not for an update", 5: "not for L9", 6: "the length is invalid for format F" },
  ],
  countOverflow: ["A multiple-value field has too many values"],
  tooManyCommandIds: ["The session has too many command IDs, or a format ID is misused"],
  tooManyHolds: ["The session holds too many records"],
  openConflict: ["A file or the user ID is in use by another session"],
  recordTooLong: ["The compressed record is too long"],
  openBufferSyntax: ["The record buffer of OP is invalid", { 31: "the time zone is unknown" }],
  invalidValue: ["A value is invalid, or null where that is not allowed"],
  recordBufferTooShort: ["A buffer is too short for the data", { 2: "it is the ISN or multifetch buffer" }],
  recordBufferTooLong: ["The record buffer is too long"],
  conversionError: [
    "A value cannot be converted or does not fit",
    {
      1: "text would be cut",
      5: "the field is NV",
      6: "a wide value has an odd length",
      9: "the count is too large",
      10: "a null needs an indicator",
      21: "the date is out of range",
      22: "the time falls in a daylight-saving gap",
      23: "the year is invalid",
      24: "the month is invalid",
      25: "the day is invalid",
      26: "the hour is invalid",
      27: "the minute is invalid",
      28: "the second is invalid",
      30: "the session has no time zone",
      31: "the daylight offset is invalid",
    },
  ],
  descriptorValueTooLong: ["A descriptor value is too long"],
  unknownDescriptor: ["The descriptor does not exist"],
  noFormatSelected: ["No condition of the format buffer is true"],
  searchBufferSyntax: ["The search buffer has a syntax error", syntaxSubcodes],
  searchBufferError: ["The search does not fit the file"],
  valueBufferTooShort: ["The value buffer is shorter than the search buffer requires"],
  unknownCommandId: ["The search buffer names an unknown command ID"],
  nonDescriptorSearchOff: ["Searching by non-descriptors is switched off"],
  userQueueFull: ["The nucleus has no room for another session"],
  ioError: ["The call failed inside the nucleus"],
  noIsnLeft: ["The file has no ISN left"],
  hyperExitUnavailable: ["A hyperexit is not loaded, or failed"],
  invalidHyperValue: ["A hyperexit gave an invalid value"],
  duplicateValue: ["The value of a unique descriptor is taken", duplicateSubcodes],
  invalidIsn: ["The ISN does not exist or is invalid"],
  refreshRefused: [
    "The file cannot be emptied",
    {
      1: "that is not allowed, or the command ID is not blank",
      2: "a transaction is open",
      3: "it is in use",
    },
  ],
  notHeld: ["The record must be held before it is updated"],
  holdUnavailable: [
    "The record could not be held",
    {
      1: "the hold queue is full",
      2: "another user holds it",
      8: "two upgrades would deadlock",
      9: "waiting would deadlock",
    },
  ],
  invalidBufferLength: [
    "A buffer's length is invalid",
    {
      1: "the format buffer",
      2: "the record buffer",
      3: "the search buffer",
      4: "the value buffer",
      5: "the ISN buffer",
      8: "the multifetch buffer",
    },
  ],
  databaseNotActive: ["The database is not active"],
  connectionLost: ["The connection broke during the call, which may or may not have taken effect"],
  callInProgress: ["The session's previous call is still running"],
  referentialConstraint: ["A referential constraint forbids the change"],
  duplicateValueMainframe: ["The value of a unique descriptor is taken", duplicateSubcodes],
  securityViolation: ["The call violates the file's security"],
  unknownPassword: ["The password is unknown"],
  fileNotPermitted: ["The password does not permit this file"],
  notRouted: [
    "The gateway cannot route the call",
    {
      129: "a translation rule's limit of commands has been reached",
      1001: "a critical partition is unavailable",
      1002: "the value fits no partition",
      1003: "the record would change its partition",
      1004: "the partition's access does not allow it",
      1005: "partitioned files do not have this command or option",
      1006: "an ISN is too large for the file's ISN format",
      1007: "the request to the session API is invalid",
    },
  ],
  invalidBufferDescription: [
    "A buffer description is invalid",
    { 9: "its type", 11: "its version", 20: "its length" },
  ],
  noBufferSpace: ["The nucleus has no room for the call's buffers"],
};

const textsByResponse = new Map<number, readonly [string, Subcodes?]>(
  Object.entries(texts).map(([name, text]) => [Response[name as keyof typeof Response], text]),
);

export function describeResponse(response: number, subcode?: number, edition: Edition = "open"): string {
  const [text, subcodes] = textsByResponse.get(response) ?? [`Response ${response}`];
  if (subcode === undefined) return text;
  const backedOut = response === Response.backedOut;
  const reason = (backedOut ? backoutSubcodes[edition] : subcodes)?.[subcode];
  if (reason !== undefined) return backedOut ? `${text} because ${reason}` : `${text}: ${reason}`;
  return subcode === 0 ? text : `${text} (subcode ${subcode})`;
}
