import { Right } from "@inverta/api/access/v1/right";
import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";
import { violation } from "./guard.ts";

const rights = { read: Right.READ, hold: Right.HOLD, update: Right.UPDATE };

/** Throws response 200 unless the session's token has the right. A command that reads under a hold needs both. */
export function checkRights(
  { nucleus, session, call }: CallContext,
  file: number,
  use: keyof typeof rights,
): void {
  const id = { database: nucleus.database, file };
  const reads = use === "hold" && call.command !== "HI" && call.command !== "BT";
  const lacking = !session.rights.may(rights[use], id)
    ? use
    : reads && !session.rights.may(Right.READ, id) && "read";
  if (lacking)
    throw violation(`the token ${session.rights.name} lacks the right to ${lacking} in file ${file}`);
}

/** The file's own parameters, which also bind changes that a constraint passes on. */
export function checkUpdatable({ number, parameters }: OpenFile): void {
  if (!parameters.readOnly && !parameters.replicationUpdatesOnly) return;
  const who = parameters.readOnly ? "utilities" : "utilities and replication";
  throw new ResponseError(Response.fileUnavailable, `only ${who} may update file ${number}`, { subcode: 17 });
}

/** Checkpoints, user data and ET data belong to no file, but a token that may only read must not fill the log. */
export function checkLogRights({ session: { rights }, call, command }: CallContext): void {
  const storesEtData = call.option2 === "E" && (call.command === "ET" || call.command === "CL");
  if (command?.use !== "note" && !storesEtData) return;
  if (rights.may(Right.UPDATE) || (call.command === "C1" && rights.may(Right.OPERATE))) return;
  throw violation(
    `the token ${rights.name} needs the right to update some file in order to write to the log`,
  );
}
