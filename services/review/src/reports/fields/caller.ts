import type { LoggedCommand } from "../logged-command.ts";
import { type Field, hex, hexOfNumber, number, text } from "./field.ts";

function sessionHex({ caller }: LoggedCommand): string {
  return hexOfNumber(caller?.session ?? 0, 8);
}

function communicationId(command: LoggedCommand): string {
  return (
    hexOfNumber(command.batch.database, 4) + hexOfNumber(command.batch.nucleus, 16) + sessionHex(command)
  );
}

export const callerFields: readonly Field[] = [
  hex("USERID", "The session's ID in 28 characters: DBID, NUCID and UQUID", communicationId),
  hex("CQEUID", "As USERID", communicationId),
  hex("UBUID", "Its last 8 characters", sessionHex),
  number("UQUID", "The session's number", ({ caller }) => caller?.session ?? 0),
  text("ETID", "The user ID given to OP", ({ caller }) => caller?.userId),
  text("SECUID", "The authenticated user", ({ caller }) => caller?.securityUser),
  text("SECGID", "That user's role", ({ caller }) => caller?.securityGroup),
  text("JOBNAME JOB", "Job or process name", ({ caller }) => caller?.names?.job),
  text("CQJOB", "As JOBNAME", ({ caller }) => caller?.names?.job),
  text("JOBID", "This run of the job", ({ caller }) => caller?.names?.jobId),
  number("JOBNUM", "Process ID", ({ caller }) => caller?.names?.processId ?? 0),
  number("OPSYSID", "As JOBNUM", ({ caller }) => caller?.names?.processId ?? 0),
  text("LPARNAME", "The client's machine", ({ caller }) => caller?.names?.host),
  text("OPSYSNAM", "Its operating system", ({ caller }) => caller?.names?.operatingSystem),
  text("USERTYPE", "The kind of client", ({ caller }) => caller?.names?.kind),
  number("PRIORITY PRI PRIO", "The job's priority", ({ caller }) => caller?.names?.priority ?? 0),
  text("TPUSERID TPUSER", "End user", ({ caller }) => caller?.names?.user),
  text("TRANSID", "Entry program or transaction code", ({ caller }) => caller?.names?.transaction),
  text("ACCTINFO", "The account to charge", ({ caller }) => caller?.names?.account),
  text("ACCTINF2", "A second accounting tag", ({ caller }) => caller?.names?.account2),
  number("TPTRANNM", "The client's dialog step, or else the session's ET unit", ({ event }) => event.step),
  number("TPTRANCT", "1 on a step's first call", ({ event }) => (event.stepCall === 1 ? 1 : 0)),
  text("NATAPPL LOGON LOG", "Application", ({ caller }) => caller?.names?.application),
  text("NATLIB LIB", "The program's library", ({ caller }) => caller?.names?.library),
  text("NATPROG PROGRAM PRO", "Program", ({ caller }) => caller?.names?.program),
  number("NATSTMT", "The program's line", ({ caller }) => caller?.names?.statement ?? 0),
  number("NATLEVEL LEVEL", "The program's call depth", ({ caller }) => caller?.names?.level ?? 0),
  text("NATUID", "Logon ID in the application", ({ caller }) => caller?.names?.logon),
  text("NATGRP", "Its group", ({ caller }) => caller?.names?.group),
  text("NATCLTID", "The user for whom an RPC server works", ({ caller }) => caller?.names?.rpcClient),
  text("NATRPCID", "That server", ({ caller }) => caller?.names?.rpcServer),
  text("NATRPCCO", "Its conversation", ({ caller }) => caller?.names?.rpcConversation),
  number("NATCOUNT", "Which call of its step this is", ({ event }) => event.stepCall),
  number("NATEXEC", "1 on a program's first call", ({ event }) => (event.startsProgram ? 1 : 0)),
  ...[0, 1, 2, 3, 4].map((index) =>
    text(
      `USERFLD${index + 1}`,
      "A value of the site's own",
      ({ caller }) => caller?.names?.userFields[index],
    ),
  ),
];
