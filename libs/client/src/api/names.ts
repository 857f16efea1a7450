/**
 * Who makes a session's calls, for Review, `inverta holds`, traces and system fields. Nothing checks that they
 * are true. A text has up to 64 characters, and no control character. "" or 0 clears a name.
 */
export interface Names {
  /** JOBNAME, and fields with SY=JOBNAME. Default: the name of the program's main file. */
  job?: string | undefined;
  /** TPUSERID, and fields with SY=SESSIONUSER. Default: the login user. */
  user?: string | undefined;
  /** NATAPPL. */
  application?: string | undefined;
  /** NATPROG. */
  program?: string | undefined;
  /** NATLIB. */
  library?: string | undefined;
  /** The program's line (NATSTMT). */
  statement?: number | undefined;
  /** Its depth among the programs that called it (NATLEVEL). */
  level?: number | undefined;
  /** ACCTINFO. */
  account?: string | undefined;
  /** ACCTINF2. */
  account2?: string | undefined;
  /** The entry program or transaction code (TRANSID). */
  transaction?: string | undefined;
  /** The number of the screen or request (TPTRANNM). Without one, ET units are counted. */
  step?: number | undefined;
  /** JOBID. Default: eight random hexadecimal digits for each process. */
  jobId?: string | undefined;
  /** JOBNUM and OPSYSID. Default: this process. */
  processId?: number | undefined;
  /** LPARNAME. Default: this machine. */
  host?: string | undefined;
  /** OPSYSNAM. Default: this machine's. */
  operatingSystem?: string | undefined;
  /** Such as BATCH (USERTYPE). */
  kind?: string | undefined;
  /** PRIORITY. It is reported, and has no effect. */
  priority?: number | undefined;
  /** The logon ID in the application (NATUID). */
  logon?: string | undefined;
  /** Its group (NATGRP). */
  group?: string | undefined;
  /** The user for whom an RPC server works (NATCLTID). */
  rpcClient?: string | undefined;
  /** That server (NATRPCID). */
  rpcServer?: string | undefined;
  /** Its conversation (NATRPCCO). */
  rpcConversation?: string | undefined;
  /** Up to five values of the site's own (USERFLD1 to USERFLD5). */
  userFields?: readonly string[] | undefined;
}
