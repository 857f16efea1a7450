import { type Edition, Response, ResponseError } from "@inverta/call";

/** Response 9's subcodes, which the two editions number differently. */
const causes = {
  transactionTime: { open: 0, mainframe: 2, message: "the session held records for too long" },
  inactivity: { open: 1, mainframe: 3, message: "the session was inactive for too long" },
  stopped: { open: 2, mainframe: 3, message: "the session was stopped" },
  tooLarge: { open: 3, mainframe: 15, message: "the transaction grew too large for the log" },
  noRoom: { open: 3, mainframe: 15, message: "the memory for open transactions is in use" },
  restart: { open: 4, mainframe: 3, message: "the nucleus was restarted or was not active" },
  deadlock: { open: 6, mainframe: 1, message: "waiting for this record would have been a deadlock" },
  globalDeadlock: {
    open: 6,
    mainframe: 1,
    message: "the session waited too long for a record while it held others in another database",
  },
  openRequired: { open: 9, mainframe: 66, message: "this database wants OP first" },
  openInTransaction: { open: 8, mainframe: 63, message: "OP came while records were held" },
};

export type BackoutCause = keyof typeof causes;

export function backoutResponse(cause: BackoutCause, edition: Edition): ResponseError {
  const { message, [edition]: subcode } = causes[cause];
  return new ResponseError(Response.backedOut, `${message}, so its transaction was backed out`, { subcode });
}
