/** Which of Adabas's two platforms a database follows where they differ. */
export type Edition = "open" | "mainframe";

export const Response = {
  ok: 0,
  listNotSorted: 1,
  partlyDone: 2,
  endOfFile: 3,
  searchTimeLimit: 7,
  backedOut: 9,
  tooManyOccurrences: 10,
  subcommandFailed: 16,
  fileUnavailable: 17,
  fileChanged: 18,
  updateNotAllowed: 19,
  invalidCommandId: 20,
  commandIdMisused: 21,
  invalidCommand: 22,
  invalidStartIsn: 23,
  invalidIsnInBuffer: 24,
  isnNotInList: 25,
  isnBufferTooShort: 26,
  invalidDescriptor: 28,
  missingValueOption: 29,
  invalidOption: 34,
  formatBufferSyntax: 40,
  formatBufferError: 41,
  descriptorMismatch: 43,
  formatBufferUnusable: 44,
  countOverflow: 45,
  tooManyCommandIds: 46,
  tooManyHolds: 47,
  openConflict: 48,
  recordTooLong: 49,
  openBufferSyntax: 50,
  invalidValue: 52,
  recordBufferTooShort: 53,
  recordBufferTooLong: 54,
  conversionError: 55,
  descriptorValueTooLong: 56,
  unknownDescriptor: 57,
  noFormatSelected: 58,
  searchBufferSyntax: 60,
  searchBufferError: 61,
  valueBufferTooShort: 62,
  unknownCommandId: 63,
  nonDescriptorSearchOff: 68,
  userQueueFull: 72,
  noIsnLeft: 78,
  hyperExitUnavailable: 79,
  invalidHyperValue: 86,
  duplicateValue: 98,
  ioError: 99,
  invalidIsn: 113,
  refreshRefused: 114,
  notHeld: 144,
  holdUnavailable: 145,
  invalidBufferLength: 146,
  databaseNotActive: 148,
  connectionLost: 149,
  callInProgress: 153,
  referentialConstraint: 196,
  duplicateValueMainframe: 198,
  securityViolation: 200,
  unknownPassword: 201,
  fileNotPermitted: 202,
  notRouted: 249,
  invalidBufferDescription: 253,
  noBufferSpace: 255,
} as const;

/** Format, record, search, value, ISN and multifetch buffer. */
export type BufferLetter = "F" | "R" | "S" | "V" | "I" | "M";

export interface ResponseDetails {
  readonly subcode?: number | undefined;
  readonly field?: string | undefined;
  /** Where in `buffer` the fault starts, from 0. */
  readonly offset?: number | undefined;
  readonly buffer?: BufferLetter | undefined;
}

/** A call's non-zero response. Its message never quotes a record's contents. */
export class ResponseError extends Error {
  override readonly name = "ResponseError";
  readonly response: number;
  readonly subcode: number;
  readonly field: string | undefined;
  readonly offset: number | undefined;
  readonly buffer: BufferLetter | undefined;
  /** Which buffer of that kind, from 1. Set by whoever knows, since a buffer's parser does not. */
  bufferNumber?: number | undefined;

  constructor(response: number, message: string, details: ResponseDetails = {}) {
    // Responses such as end of file are ordinary control flow, and a stack costs more than a call.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
    this.response = response;
    this.subcode = details.subcode ?? 0;
    this.field = details.field;
    this.offset = details.offset;
    this.buffer = details.buffer;
  }
}
