import { describeResponse, Response } from "@inverta/call";
import type { Reply } from "./api/call.ts";
import { type ErrorCode, InvertaError } from "./api/error.ts";

export function invalidInput(message: string, field?: string): InvertaError {
  return new InvertaError("invalid-input", field === undefined ? message : `field ${field}: ${message}`, {
    field,
  });
}

const codes: Readonly<Record<number, ErrorCode>> = {
  [Response.backedOut]: "backed-out",
  [Response.duplicateValue]: "duplicate",
  [Response.duplicateValueMainframe]: "duplicate",
  [Response.invalidIsn]: "not-found",
  [Response.holdUnavailable]: "held",
  [Response.databaseNotActive]: "unavailable",
  [Response.connectionLost]: "unavailable",
};

export interface Explanation {
  code?: ErrorCode;
  /** In place of the reply's own message. */
  cause?: string;
  field?: string | undefined;
}

/** `action` says what was tried, such as "store in STAFF (file 11)". */
export function responseError(action: string, reply: Reply, given: Explanation = {}): InvertaError {
  const { response, subcode, message } = reply;
  const { code = codes[response] ?? "refused", cause = message || describeResponse(response), field } = given;
  const numbers = subcode === 0 ? `response ${response}` : `response ${response}, subcode ${subcode}`;
  return new InvertaError(code, `cannot ${action}: ${cause} (${numbers})`, { response, subcode, field });
}
