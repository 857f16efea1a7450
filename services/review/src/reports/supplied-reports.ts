import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { type ReportDefinition, ReportDefinitionSchema } from "@inverta/api/review/v1/report_definition";
import { nucleusReports } from "../pulse/nucleus-reports.ts";
import { checkDefinition } from "./definition/check.ts";
import { parseFields } from "./definition/field-text.ts";

type More = Pick<MessageInitShape<typeof ReportDefinitionSchema>, "rules" | "options" | "detail" | "client">;

function report(name: string, description: string, fields: string, more: More = {}): ReportDefinition {
  return checkDefinition(
    create(ReportDefinitionSchema, { name, description, fields: parseFields(fields), ...more }),
  );
}

const STANDARD = "IOS:SUM COMMANDS CMDRESP:SUM ADADURA:SUM";
const DURATIONS = "TOTDURA:SUM ADADURA:SUM CQDURA:SUM";
const TRANSACTIONS = `TPTRANCT:SUM COMMANDS IOS:SUM ${DURATIONS}`;
const RATES = "IOS:SUM:RATE COMMANDS:SUM:RATE";
const WHO = "SEQ CQJOB TPUSERID NATAPPL NATPROG";
const HOLDER = "HOLDER HOLDJOB HOLDUSER HOLDAPPL HOLDPROG";

const automatic = { options: { autoStart: true } };
const inTransaction = { rules: "TPTRANNM NE 0" };
const top = { options: { displayBy: "SUMFIELD", entries: 100 } };

/** Those of Adabas Review, but for the buffer pool display, which counts no commands. */
const reviewReports = [
  report(
    "Application File Field Usage",
    "The fields that each application reads or writes",
    `NATAPPL FILE FBFIELDS ${STANDARD}`,
  ),
  report("Command Logging", "Writes every command and its buffers to log files", "", {
    detail: true,
    options: { log: { buffers: ["FB", "SB", "RB", "VB", "IB"] } },
  }),
  report(
    "Commands by Hour",
    "Commands and I/Os for each hour of the day",
    "HOUR CMD IOS:SUM:AVG COMMANDS CMDRESP:SUM:AVG",
    automatic,
  ),
  report(
    "Cost Accounting Example",
    "Charges for each account and user; copy it with your prices",
    "ACCTINFO TPUSERID COMMANDS:SUM:COST=0.0001 IOS:SUM:COST=0.001 ADADURA:SUM:COST=0.1",
  ),
  report(
    "Descriptor Usage",
    "The fields that searches use",
    "FILE CMD SBFIELDS IOS:SUM COMMANDS ADADURA:SUM ISNQ:SUM",
  ),
  report(
    "Exceptional Response Codes",
    "The latest calls that failed",
    `${WHO} NATSTMT CMD FILE RSP RSPSUB IOS ADADURA CID`,
    {
      rules: "RSP NE (0,3,9,17,48)",
      options: { autoStart: true, wrapping: true, entries: 10_000 },
    },
  ),
  report(
    "File Usage",
    "I/Os, commands and descriptor updates for each file",
    "FILE ASSOIO:SUM DATAIO:SUM COMMANDS DESUPD:SUM CMDRESP:SUM DURATION:SUM",
  ),
  report(
    "Hourly Database Overview",
    "The load on each file, by hour",
    "HOUR FILE IOS:SUM COMMANDS CMDRESP:SUM:AVG ADADURA:SUM:AVG",
  ),
  report(
    "I/O Count by Hour",
    "I/Os of each kind, by hour",
    "HOUR IOS:SUM COMMANDS ASSOIO:SUM DATAIO:SUM WORKIO:SUM",
    {
      rules: "IOS GT 0",
      options: { entries: 99_999 },
    },
  ),
  report("Job Overview", "The files and commands of each job", `CQJOB FILE CMD ${STANDARD}`),
  report(
    "Last 500 Adabas Calls",
    "The latest calls, newest first",
    "SEQ TPUSERID NATAPPL NATPROG FILE CMD RSP TOTDURA IOS",
    {
      options: { wrapping: true, displayBy: "SORTEDDE", entries: 500 },
    },
  ),
  report(
    "Long Running Commands",
    "Calls that took long and read much",
    `${WHO} CMD FILE RSP IOS ADADURA CID TRACEID`,
    {
      rules: "ADADURA GT 3.0 AND IOS GT 200",
    },
  ),
  report(
    "Natural Program Trace",
    "Every call of one program; start it with your own rules",
    "SEQ CMD FILE RSP CID ADADURA CMDRESP IOS",
    {
      rules: "NATAPPL EQ MYLOGON AND NATPROG EQ MYPROG",
    },
  ),
  report("Natural Summary", "The files and commands of each program", `NATAPPL NATPROG FILE CMD ${STANDARD}`),
  report(
    "Natural Transaction Trace",
    "The commands of each transaction",
    "TPTRANNM NATAPPL NATPROG FILE CMD RSP COMMANDS",
  ),
  report(
    "PRILOG",
    "Every call, as a printed command log has it",
    "SEQ TIME DURATION CQJOB USERID CMD RSP CID FILE ISN THREAD PRI ASSOIO",
  ),
  report(
    "Rate of Commands and I/Os by Date",
    "Commands and I/Os a second, by date and hour",
    `DATE HOUR ${RATES}`,
  ),
  report("Rate of Commands and I/Os by Hour", "Commands and I/Os a second, by hour", `HOUR ${RATES}`),
  report(
    "Summary Report by File",
    "Commands, I/Os and time for each file and command code",
    "FILE FILENAME CMD IOS:SUM:AVG COMMANDS ADADURA:SUM:AVG CMDRESP:SUM:AVG",
    automatic,
  ),
  report("Thread Activity", "The load on each thread", "THREAD IOS:SUM:AVG COMMANDS TOTDURA:AVG"),
  report(
    "Thread Activity by Command",
    "The load on each thread, by command code",
    "THREAD CMD IOS:SUM:AVG COMMANDS TOTDURA:SUM:AVG ADADURA:SUM:AVG CQDURA:SUM:AVG",
  ),
  report("Transaction Count by Job", "Transactions for each job", `CQJOB ${TRANSACTIONS}`, inTransaction),
  report(
    "Transaction Count by Job-NATAPPL",
    "Transactions for each job and application",
    `CQJOB NATAPPL ${TRANSACTIONS}`,
    inTransaction,
  ),
  report(
    "Transaction Count by Job-User",
    "Transactions for each job and user",
    `CQJOB TPUSERID ${TRANSACTIONS}`,
    inTransaction,
  ),
  report(
    "Transaction Count by Natural",
    "Transactions for each program",
    `NATAPPL NATPROG ${TRANSACTIONS}`,
    inTransaction,
  ),
  report(
    "Transaction Detailed Information",
    "Every call, by transaction",
    "TPTRANNM SEQ TPUSERID CMD FILE RSP IOS ADADURA CMDRESP CQJOB COMMANDS",
    inTransaction,
  ),
  report(
    "Transaction Summary by User",
    "Each transaction of each user",
    `TPUSERID TPTRANNM IOS:SUM COMMANDS ${DURATIONS}`,
    inTransaction,
  ),
  report(
    "Who is Using Natural",
    "The programs, files and commands of each user",
    `TPUSERID NATAPPL NATPROG FILE CMD ${STANDARD}`,
  ),
  report(
    "Who Uses SYSMAIN",
    "The users of one application",
    "CQJOB TPUSERID FILE CMDRESP:SUM COMMANDS IOS:SUM ADADURA:SUM",
    {
      rules: "NATAPPL EQ SYSMAIN",
    },
  ),
  report(
    "Worst Calls by ADADURA",
    "The calls that ran longest",
    `${WHO} CMD FILE ADADURA:KEY:SUM IOS CMDRESP COMMANDS TRACEID`,
    top,
  ),
  report(
    "Worst Calls by CQ DURA",
    "The calls that queued longest",
    `${WHO} CMD FILE CQDURA:KEY:SUM ADADURA IOS TRACEID`,
    top,
  ),
  report(
    "Worst Calls by DESC UPD",
    "The calls that changed most descriptors",
    `${WHO} CMD FILE DESUPD:KEY:SUM ADADURA IOS COMMANDS TRACEID`,
    top,
  ),
  report(
    "Worst Calls by IOs",
    "The calls with most I/Os",
    `${WHO} CMD FILE IOS:KEY:SUM ADADURA CMDRESP COMMANDS TRACEID`,
    top,
  ),
  report(
    "Worst Calls by ISN QUAN",
    "The searches that found most records",
    `${WHO} CMD FILE ISNQ:KEY:SUM ADADURA IOS COMMANDS TRACEID`,
    top,
  ),
  report(
    "Worst Calls by TOTDURA",
    "The calls that took longest, queue included",
    "SEQ TPUSERID NATPROG CMD TOTDURA:KEY:SUM ADADURA CQDURA FILE CQJOB NATAPPL COMMANDS TRACEID",
    top,
  ),
  report(
    "Worst Transactions by Calls",
    "The transactions with most calls",
    `TPTRANNM TPUSERID NATAPPL IOS:SUM COMMANDS ${DURATIONS}`,
    {
      options: { displayBy: "USAGE", entries: 100 },
    },
  ),
  report(
    "Worst Transactions by Duration",
    "The transactions whose calls took longest",
    "TPTRANNM TPUSERID NATAPPL TOTDURA:SUM COMMANDS IOS:SUM ADADURA:SUM CQDURA:SUM",
    top,
  ),
  report(
    "Worst Transactions by IOs",
    "The transactions with most I/Os",
    `TPTRANNM TPUSERID NATAPPL IOS:SUM COMMANDS ${DURATIONS}`,
    top,
  ),
];

const addedReports = [
  report(
    "Hold Waits",
    "The latest waits for a hold: who waited for whom, and on which record",
    `SEQ TIME UQUID CQJOB TPUSERID NATPROG CMD RSP WAITFILE WAITISN HOLDWAIT ${HOLDER} TRACEID`,
    {
      rules: "HOLDWAIT GT 0",
      options: { autoStart: true, wrapping: true, displayBy: "SORTEDDE", entries: 1000 },
    },
  ),
  report(
    "Hold Conflicts by Holder",
    "The programs that make others wait or fail",
    "HOLDJOB HOLDUSER HOLDAPPL HOLDPROG WAITFILE HOLDWAIT:SUM:MAX COMMANDS TRACEID",
    {
      rules: "WAITFILE GT 0",
      options: { ...top.options, autoStart: true },
    },
  ),
  report(
    "Latency by Command",
    "Percentiles of the time of calls, and what they waited for",
    "CMD FILE COMMANDS TOTDURA:AVG:P50:P95:P99:MAX HOLDWAIT:SUM READWAIT:SUM COMMITWAIT:SUM TRACEID",
    { options: { autoStart: true, subtotals: false } },
  ),
  report(
    "Client Round Trips",
    "The time of calls as clients saw it, in the nucleus and on the way",
    "CQJOB CMD COMMANDS ROUNDTRIP:AVG:P50:P95:P99:MAX TOTDURA:AVG TRANSPORT:AVG:P95 TRACEID",
    {
      client: true,
    },
  ),
];

export const suppliedReports: readonly ReportDefinition[] = [
  ...reviewReports,
  ...nucleusReports.map(checkDefinition),
  ...addedReports,
];
