/** What a program can do about an error, whichever edition's response caused it. */
export type ErrorCode =
  /** The client refused a name, a value or the order of calls, and sent nothing. */
  | "invalid-input"
  /** There is no such file, or no record to update or delete. */
  | "not-found"
  /** A unique descriptor has that value already. */
  | "duplicate"
  /** Another user holds the record. The transaction is still open. */
  | "held"
  /** The database cannot be reached. Nothing was changed. */
  | "unavailable"
  /** The transaction is gone and changed nothing, so it can be run again. A read may have lost its place. */
  | "backed-out"
  /** The reply to ET was lost, and the transaction may or may not have committed. */
  | "outcome-unknown"
  /** Messages that a consumer has not read are no longer in the stream. */
  | "events-lost"
  /** The token is missing or not valid, or lacks a right; or any other response. */
  | "refused";

/** Every failure of the client. Its message never quotes a record's contents. */
export class InvertaError extends Error {
  override readonly name = "InvertaError";
  readonly code: ErrorCode;
  /** The Adabas response and subcode; 0 if no call was made. */
  readonly response: number;
  readonly subcode: number;
  /** The field at fault, by the name that the program uses. */
  readonly field: string | undefined;

  constructor(
    code: ErrorCode,
    message: string,
    details: { response?: number; subcode?: number; field?: string | undefined } = {},
  ) {
    super(message);
    this.code = code;
    this.response = details.response ?? 0;
    this.subcode = details.subcode ?? 0;
    this.field = details.field;
  }
}
