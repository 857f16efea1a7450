import { expect, test } from "vitest";
import { batchOf, definitionOf, run } from "../examples.ts";
import { fieldsByCategory, findField, MAINFRAME_FIELDS } from "./index.ts";

const micros = (iso) => BigInt(Date.parse(iso)) * 1000n;
const padded = (start, rest) => Buffer.from(start.padEnd(64) + rest);
const pool = (base, day) => ({
  entries: BigInt(base + 1),
  peak: BigInt(base + 2),
  bytes: BigInt(base + 3),
  capacity: 1000n,
  peakTimeMicros: micros(`2027-01-0${day}T0${day}:00:00Z`),
});

// Values differ from each other, so that a field which reads the wrong one shows.
const event = {
  ...{ timeOffsetMicros: 123, command: "S1", file: 11, response: 61, subcode: 7, errorField: "ZZ" },
  ...{ commandId: Buffer.from("AB01"), options: "HI", isn: 21, isnLowerLimit: 22, isnQuantity: 23 },
  ...{ additions1: Buffer.from("AA"), hasPassword: true, additions5: Buffer.from("GFID0001") },
  ...{ userArea: Uint8Array.of(0, 0x37, 0, 0x14), compressedLength: 31, decompressedLength: 32 },
  ...{ formatBufferLength: 41, recordBufferLength: 42, searchBufferLength: 43 },
  ...{ valueBufferLength: 44, isnBufferLength: 45, thread: 3, descriptorsUpdated: 5, recordsHeld: 6 },
  ...{
    durationMicros: 12_345,
    queueMicros: 55,
    readWaitMicros: 300,
    commitWaitMicros: 40,
    routeMicros: 1500,
  },
  ...{ associatorIos: 1, dataIos: 8, workIos: 4, searchType: 5, step: 9, stepCall: 1, startsProgram: true },
  holdConflict: { waitMicros: 2000, file: 12, isn: 77, holder: 1 },
  traceId: "ab".repeat(16),
  buffers: {
    format: padded("AA,3,A,", "AA."),
    record: padded("rec", "r2"),
    search: padded("AB,S,", "AB."),
    value: padded("val", "v2"),
    isn: Uint8Array.of(0, 0, 0, 9),
  },
};
const names = {
  ...{
    job: "job",
    user: "user",
    application: "app",
    program: "prog",
    library: "lib",
    statement: 120,
    level: 2,
  },
  ...{ account: "acct", account2: "acct2", transaction: "tran", jobId: "run", processId: 4711, host: "host" },
  ...{ operatingSystem: "os", kind: "BATCH", priority: 13, logon: "logon", group: "group" },
  ...{
    rpcClient: "cli",
    rpcServer: "srv",
    rpcConversation: "conv",
    userFields: ["u1", "u2", "u3", "u4", "u5"],
  },
};
const batch = batchOf([{ command: "S1", durationMicros: 250, thread: 1 }, event], {
  ...{ database: 2, databaseName: "DB", nucleus: 17n, firstSequence: 99n, fileNames: { 11: "STAFF" } },
  baseTimeMicros: micros("2027-08-13T14:58:09Z"),
  callers: [
    { session: 26, userId: "etid", securityUser: "sec", securityGroup: "role", routed: true, names },
    { session: 27, userId: "he", names: { job: "hj", user: "hu", application: "ha", program: "hp" } },
  ],
  clientEvents: [{ event, sequence: 100n, roundTripMicros: 13_000 }],
  statistics: {
    ...{ userCommands: 900n, systemCommands: 9n, threads: 14, throwbacks: 15n, holdingUsers: 16 },
    ...{ associatorReads: 10n, associatorWrites: 20n, dataReads: 30n, dataWrites: 40n, workReads: 50n },
    ...{
      workWrites: 60n,
      logicalReads: 100n,
      bufferFlushes: 70n,
      formatTranslations: 80n,
      formatOverwrites: 90n,
    },
    ...{ commandQueue: pool(100, 1), holdQueue: pool(200, 2), userQueue: pool(300, 3) },
    ...{ isnLists: pool(400, 4), readSequences: pool(500, 5), formatPool: pool(600, 6) },
  },
});

/** NAME/ALIAS=value, with _ for a blank. */
function table(text) {
  return text
    .trim()
    .split(/\s+/)
    .map((entry) => entry.split("="))
    .map(([all, value]) => [all.split("/"), value.replaceAll("_", " ")]);
}

const reviewFields = table(`
  CMD/COMMAND=S1 CMDNAME/CNAME=Find DBID=2 FILE/FNR=11 RESPONSE/RSP=61 RSPSUB=7 ERRFLDNM=ZZ CID=41423031
  CIDALPHA=AB01 COP1/OP1=H COP2/OP2=I ISN=21 ISNLL=22 ISNQ=23 ADDIT1/ADD1/AD1=AA ADDIT2/ADD2/AD2=001F0020
  ADDIT3/ADD3/AD3=******** ADDIT4/ADD4/AD4= ADDIT5/ADD5/AD5=GFID0001 GLOBFMID=GFID0001 ACBUSER=00370014
  CMPRECL=31 UCMPRECL=32 FB=AA,3,A, RB=rec SB=AB,S, VB=val IB=X'00000009' FBL=41 RBL=42 SBL=43 VBL=44 IBL=45
  FBSEG02=AA. RBSEG02=r2 SBSEG02=AB. VBSEG02=v2 IBSEG01=X'00000009' FBFIELDS/FBF=AA SBFIELDS=AB
  SEQUENCE/SEQ=100 THREAD/THD=3 NUCID/SMP=17 ADADURA=0.012345 DURATION/DUR/DURAT=0.0123 ORGDURA=771
  CQDURA=0.000055 TOTDURA=0.0124 THTIME=10.005 CMDRESP/CMDRSP/MCR=0.25 ROUTTIME=1.5 ASSOIO=1 DATAIO=8 WORKIO=4
  IOS/IO=13 IOTYPE=DATA IOFUNC=READ DESUPD/DES=5 HOLDISN=6 CMDSTAT=COMPLEX CMDTYPE/TYPECMD=42 SRCHTYPE=MIXED
  CALLTYPE=REMOTE DBNAME=DB FILENAME=STAFF FILETYPE=USER USERID=000200000000000000110000001A
  CQEUID=000200000000000000110000001A UBUID=0000001A UQUID=26 ETID=etid SECUID=sec SECGID=role JOBNAME/JOB=job
  CQJOB=job JOBID=run JOBNUM=4711 OPSYSID=4711 LPARNAME=host OPSYSNAM=os USERTYPE=BATCH PRIORITY/PRI/PRIO=13
  TPUSERID/TPUSER=user TRANSID=tran ACCTINFO=acct ACCTINF2=acct2 TPTRANNM=9 TPTRANCT=1 NATAPPL/LOGON/LOG=app
  NATLIB/LIB=lib NATPROG/PROGRAM/PRO=prog NATSTMT=120 NATLEVEL/LEVEL=2 NATUID=logon NATGRP=group NATCLTID=cli
  NATRPCID=srv NATRPCCO=conv NATCOUNT=1 NATEXEC=1 USERFLD1=u1 USERFLD2=u2 USERFLD3=u3 USERFLD4=u4 USERFLD5=u5
  DATE=2027-08-13 TIME=14:58:09 FULLSTCK=2027-08-13_14:58:09.000123 HOUR/HR=14:00 1M/MIN/MINUTE=14:58
  5M/M5=14:55 15M/M15=14:45 DAY=13 WEEKDAY=Fri WEEK/WK=32 MONTH/MON/MO=8 MONAME=Aug QUARTER/QTR/QUAR=3
  YEAR/YR=2027 COMMANDS=1 IOTOCMD=13 STRTDATE=2027-08-13 STRTTIME=14:58:09 ENDDATE=2027-08-13 ENDTIME=14:58:09
  USERCMD=900 SYSCMD=9 TOTALCMD=909 THDNUM=14 THROWBKS=15 ASSOREAD=10 ASSOWRIT=20 DATAREAD=30 DATAWRIT=40
  WORKREAD=50 WORKWRIT=60 TOTALIOS=210 BUFFEFF=2.5 BUFFLUSH=70 FORMATTR=80 FORMATOW=90
  CQENT=101 CQSIZE=1000 CQUSED=102 CQPCT=10.2 CQDATE=2027-01-01 CQTIME=01:00:00 CQALLOC=103 CQMAXENT=102
  HQENT=201 HQSIZE=1000 HQUSED=202 HQPCT=20.2 HQDATE=2027-01-02 HQTIME=02:00:00 HQUSRENT=16
  UQENT=301 UQSIZE=1000 UQUSED=302 UQPCT=30.2 UQDATE=2027-01-03 UQTIME=03:00:00 UQALLOC=303
  TIENT=401 TISIZE=1000 TIUSED=402 TIPCT=40.2 TIDATE=2027-01-04 TITIME=04:00:00 TIALLOC=403
  TSENT=501 TSSIZE=1000 TSUSED=502 TSPCT=50.2 TSDATE=2027-01-05 TSTIME=05:00:00 TSALLOC=503
  LFPENT=601 LFPALLOC=603 LFPSIZE=1000 LFPUSED=602 LFPMAX=602 LFPPCT=60.2`);
const addedFields = table(`
  HOLDWAIT=0.002 WAITFILE=12 WAITISN=77 HOLDER=27 HOLDETID=he HOLDJOB=hj HOLDUSER=hu HOLDAPPL=ha HOLDPROG=hp
  READWAIT=0.0003 COMMITWAIT=0.00004 ROUNDTRIP=0.013 TRANSPORT=0.0006 SECONDS=0 TRACEID=${"ab".repeat(16)}`);

function measure(name, options) {
  const client = findField(name).only === "client";
  const definition = definitionOf(`${name} ${findField(name).name === "CMD" ? "" : "CMD"}`, {
    rules: "THREAD=3",
    client,
  });
  return run(definition, [batch], options).rows.map((row) => String(row[name]));
}

test("there are Review's 183 fields, the added ones, and no others", () => {
  expect(reviewFields).toHaveLength(183);
  const expected = [...reviewFields, ...addedFields].map(([[name]]) => name.replace(/SEG\d\d/, "SEGnn"));
  const listed = [...fieldsByCategory.values()].flat().map(({ name }) => name);
  expect(listed.sort()).toEqual(expected.sort());
});

test("each field gives its measurement, under each of its names", () => {
  const cases = [...reviewFields, ...addedFields].flatMap(([all, value]) => all.map((name) => [name, value]));
  expect(cases.map(([name]) => [name, ...measure(name)])).toEqual(cases);
});

test("time fields follow the zone", () => {
  const inZone = (name) => measure(name, { timeZone: "Australia/Adelaide" })[0];
  expect(["DATE", "TIME", "HOUR", "WEEKDAY", "STRTTIME"].map(inZone).join(" ")).toBe(
    "2027-08-14 00:28:09 00:00 Sat 00:28:09",
  );
});

test("the 33 fields of the mainframe are refused as such", () => {
  expect(new Set(MAINFRAME_FIELDS).size).toBe(33);
  for (const name of MAINFRAME_FIELDS) expect(() => findField(name)).toThrow("only on the mainframe");
});

test("a command counts once for each field that its buffer names, and under a blank if it names none", () => {
  const long = `AC,${"AD,".repeat(700)}`.slice(0, 2048);
  const events = ["AA,AB1-N,'AX',AA.", "AB.", "", "not a buffer", long].map((text) => ({
    buffers: { format: Buffer.from(text) },
  }));
  const { rows } = run(definitionOf("FBFIELDS COMMANDS"), [batchOf(events)]);
  expect(rows.map(({ FBFIELDS, COMMANDS }) => `${FBFIELDS}:${COMMANDS}`).join(" ")).toBe(
    ":2 AA:1 AB:2 AC:1 AD:1",
  );
});

test("a buffer has 32 bytes in a summary, and is whole in a detail report", () => {
  const batches = [batchOf([{ buffers: { record: Buffer.from("x".repeat(50)) } }])];
  expect(run(definitionOf("RB"), batches).rows[0].RB).toHaveLength(32);
  expect(run(definitionOf("RB", { detail: true }), batches).rows[0].RB).toHaveLength(50);
});
