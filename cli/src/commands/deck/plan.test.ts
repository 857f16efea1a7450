import { expect, test } from "vitest";
import { checkCommands, checkDataSets } from "./check.ts";
import { type PlanOptions, planDeck } from "./plan.ts";

const faultsOf = (deck: string) => planDeck(deck).faults.map(({ message }) => message);

function commandsOf(deck: string, options?: PlanOptions): string {
  const { functions, faults } = planDeck(deck, options);
  expect(faults).toEqual([]);
  return functions
    .flatMap(({ steps }) =>
      steps.map(({ args, asks }) => args.join(" ").replace(/ --db 1\b/, "") + (asks ? "?" : "")),
    )
    .join("; ");
}

// A question mark stands for a command that asks first.
const translations = `
ADADBS NEWFIELD FILE=011,FNDEF='01,BA,20,A,NU',SUBFN='S1=BA(1,4)' > file add-field --file 11 01,BA,20,A,NU S1=SUBFN(BA(1,4))
ADADBS CHANGE FILE=4,FIELD='AB',OPTION=NOUQ > file change-field --file 4 AB --drop UQ
ADADBS DELFN FILE=4,FIELDLIST='AA,AB' > file delete-field --file 4 AA AB
ADADBS UNDELFN FILE=4,FIELDLIST=AA|ADADBS DELDE FILE=4,DESC=AA > file undelete-field --file 4 AA; file delete-descriptor --file 4 AA
ADADBS UNDELDE FILE=4,DESCRIPTOR=AA|ADADBS RELEASE FILE=4,DESCRIPTOR='AB' > file undelete-descriptor --file 4 AA; file release --file 4 AB?
ADADBS DELETE FILE=4,KEEPFDT|ADADBS REFRESH FILE=5 > file delete --file 4?; file refresh --file 5?
ADADBS RENUMBER FILES=4,40|ADADBS UNCOUPLE FILES=4,5 > file renumber --file 4 40; file uncouple --file 4 5
ADADBS RENAME NAME='STOCK',FILE=0|ADADBS RENAME NAME=PARTS,FILE=3 > db rename STOCK; file rename --file 3 PARTS
ADADBS MODFCB FILE=4,FILEREADONLY=NO,SYFMAXUV=0,ASSOPFAC=5 > file set --file 4 --no-read-only --system-field-values 1
ADADBS ISNREUSE FILE=4,MODE=OFF|ADADBS ENCODEF FILE=4,FACODE=273 > file set --file 4 --no-isn-reuse; file set --file 4 --code-page 273
ADADBS EXPFILE FILE=5,INSERT,ANCHOR=4|ADADBS EXPFILE FILE=5,REMOVE > file join-chain --file 5 --anchor 4; file leave-chain --file 5
ADADEF MODIFY FACODE=273,UES=YES > parameters set FACODE=273
ADADBS DELCP TODATE=20300228 > log delete-checkpoints --to 2030-02-28?
ADADBS PRIORITY USERID='O''HARA',PRTY=7|ADADBS DEVENTLOG > users profile set O'HARA --priority 7; users refusals
ADADBS REFRESHSTATS CMDUSAGE,FILEUSAGE|ADADBS REFRESHSTATS > statistics --reset commands files; statistics --reset
ADADBS TRANSACTIONS SUSPEND,TTSYN=30|ADADBS TRANSACTIONS RESUME > transactions suspend --wait 30; transactions resume
ADADBS OPERCOM STOPF=5,PURGE|ADADBS OPERCOM STOPU=BATCH1,STOPI=60 > users stop --file 5?; users stop --job BATCH1?; users stop --idle 60?
ADADBS OPERCOM LOCKF=5,ALOCKF=6,UNLOCKU=7,RALOCKFA > locks set --file 5 --against all?; locks set --file 6 --against new-transactions?; locks release --file 7; locks release --all new-transactions
ADADBS OPERCOM TT=60,READONLY=YES,CT=5,NOLOGGING > parameters set TT=60 --until-stop; parameters set READONLY=YES --until-stop; parameters set LOGGING=NO --until-stop
ADADBS OPERCOM DAUQ,DCQ,DHQA,DLOCKF,DDIB,DPARM,DRES,DDSF > users list --active 900; commands; holds --all; locks list; job list --active; parameters list; statistics; saves list
ADADBS OPERCOM SYNCC,FEOFPL,ADAEND,GLOBAL > transactions sync; log switch; nucleus end?
ADAINV INVERT FILE=6,FIELD='AC,UQ'|ADAINV SUPDE='S1=AA(1,3),-'|ADAINV 'AD(2,4)',PHONDE='PH(AA)' > file invert --file 6 AC,UQ S1=AA(1,3),AD(2,4) PH=PHON(AA)
ADAINV COUPLE FILES=2,3,DESCRIPTOR='AA,BB' > file couple --file 2 AA=3/BB
ADAORD REORFILE FILE=16,SORTSEQ=AA|ADAORD FILE=20,MAXISN=5000 > file reorder --file 16; file reorder --file 20
ADAORD REF FILE=3|ADAORD FILE=4|ADAORD STORE FILE=3,OVERWRITE > export OUTPUT-1 --file 3,4; import INPUT-1 --file 3 --overwrite?
ADALOD LOAD FILE=7,NAME=PARTS,MAXISN=900,USERISN=NO,ISNREUSE=YES > load --file 7 INPUT-1 --create --name PARTS --new-isns; file set --file 7 --isn-reuse
ADALOD UPDATE FILE=8,DELISN=10-19,50,SAVEDREC > mass-update --file 8 --delete 10-19,50 --save-deleted OUTPUT-1?
ADAULD FILE=6,SORTSEQ=AA,MU,NUMREC=5 > unload --file 6 --format compressed --out OUTPUT-1 --order AA --each-value --count 5
ADAULD FILE=6,SELCRIT='AA,2,D,'|ADAULD SELCRIT='AB,2.',SELVAL='A ',SELVAL='XY' > unload --file 6 --format compressed --out OUTPUT-1 --select AA,2,D,AB,2. --value A XY
ADACMP COMPRESS FDT=3,RECFM=FB,LRECL=80,MUPEX > compress INPUT-1 --out OUTPUT-1 --file 3 --format mainframe --record-length 80 --count-bytes 2
ADACMP DECOMPRESS INFILE=3,ISN,UARC=9 > unload --file 3 --out OUTPUT-1 --format mainframe --code-page 819 --byte-order little --with-isn
ADASAV SAVE FILES=3,4,DRIVES=2|ADASAV SAVE INCREMENTAL > save OUTPUT-1 --file 3,4; save OUTPUT-2 --incremental
ADASAV RESTORE FILES=11,12,13,NEWFILES=16,,17,OVERWRITE > restore INPUT-1 --file 11,12,13 --as 16,12,17 --overwrite?
ADASAV RESTONL NEWDBID=2,EXCLUDE=9|ADARES REGENERATE PLOGNUM=4,TOCP=EOD1,TOBLK=7 > restore INPUT-1 --db 2 --exclude 9 --regenerate --until-checkpoint EOD1
ADARES BACKOUT FROMCP=CH02,TOCP=CH01,FILE=4|ADARES PLCOPY > backout --after-checkpoint CH01 --until-checkpoint CH02 --file 4?; log copy OUTPUT-1
ADAREP|ADAVAL NOUSERABEND|ADAVAL VALIDATE FILE=3 > report; verify --file 3
ADAREP NOFDT,CPEXLIST,FROMDATE=20300101 > report --no-fdt; log checkpoints --extended --from 2030-01-01
ADAVAL VALIDATE FILE=1,5,DESCRIPTOR='AA,AB'|ADAACK ISN=1-80|ADADCK DSCHECK FILE=2 > verify --file 1,5 --descriptor AA,AB; verify --isn 1-80; verify --file 2
ADAICK INT NODUMP DSCHECK FILE=1,ISN=5|ADAICK GCBPRINT > inspect record --file 1 --isn 5; report --no-files
ADADEF DEFINE DBIDENT=7,DBNAME=STOCK|ADADEF FILE=19,CHECKPOINT,DATASIZE=200,300 > db create --db 7 --edition mainframe --name STOCK`
  .trim()
  .split("\n")
  .map((row) => row.replaceAll("|", "\n").split(" > ") as [string, string]);

test.each(translations)("%s", (deck, commands) => expect(commandsOf(deck)).toBe(commands));

test("our commands take all that is translated, and their limits apply before anything runs", async () => {
  const plan = planDeck(
    [...translations.map(([deck]) => deck), "ADADBS REFRESH FILE=40000"].join("\n// EXEC\n"),
  );
  expect(plan.faults).toEqual([]);
  expect((await checkCommands(plan)).map(({ reason }) => reason)).toEqual([
    expect.stringContaining("from 1 to 32000"),
  ]);
});

test("job control, comments and sequence numbers are set aside", () => {
  const deck = [
    "//DBS EXEC PGM=ADARUN",
    "//DDCARD DD *",
    "ADARUN PROG=ADADBS,SVC=249,DB=7",
    "//DDKARTE DD *",
    "* ADADBS DELETE FILE=1",
    "adadbs delfn file=4,  for the move",
    `ADADBS ${"FIELDLIST='AA'".padStart(65)}`,
    "//SYSIN DD *",
    "  DELETE OLD.DATA",
  ].map((line, at) => `${line.padEnd(72)}DBS0${at}000`);
  expect(commandsOf(deck.join("\r\n"))).toBe("file delete-field --db 7 --file 4 AA");
  expect(commandsOf(deck.join("\n"), { db: 2 })).toBe("file delete-field --db 2 --file 4 AA");
});

test("what is physical is reported", () => {
  const { functions } = planDeck("ADAORD REORFILE FILE=1,DSSIZE=10B,LPB=9\nADADBS INCREASE DATASIZE=5");
  expect(functions.map(({ notes }) => notes)).toEqual([
    ["DSSIZE, LPB are ignored: physical"],
    ["nothing to do: physical", "DATASIZE is ignored: physical"],
  ]);
});

test.each([
  "ADADBS TEST\nADADBS DELETE FILE=1",
  "ADADBS DELETE FILE=1, TEST only",
  "ADADBS DELETE FILE=1\nADADBS TEST",
])("%j is a test", (deck) => expect(planDeck(deck)).toMatchObject({ isTest: true, faults: [] }));

test.each([
  [
    "ADADBS RECOVER\nADADBS DELTE FILE=2\nADADBS KEEPFDT",
    "line 2: ADADBS has no function DELTE; the nearest is DELETE",
  ],
  [
    "ADALOD LOAD FILE=1\nADALOD SKIPRECS=4",
    "line 2: ADALOD LOAD has no parameter SKIPRECS; the nearest name is SKIPREC",
  ],
  ["ADALDO LOAD", "there is no utility ADALDO"],
  ["ADADBS DELETE FILE=1 TEST", "may be a comment or more parameters"],
  ["ADADBS DELETE FILE=1\nADADBS FILE=2", "line 2: FILE is given twice"],
  ["ADADBS DELETE FILE=1\n//S2 EXEC\nADADBS KEEPFDT", "line 3: ADADBS has no function KEEPFDT"],
  ["ADADBS OPERCOM HAL", "the nearest name is HALT"],
  ["ADADBS RENAME NAME='--db'", "cannot start with a minus"],
  ["ADADBS DELCP TODATE=20300230", "must be a date"],
  ["ADADBS NEWFIELD FILE=1\nADADBS FNDEF='01,AA,8,Q'", "line 2, field AA"],
  ["ADACMP COMPRESS\nADACMP FNDEF='01,AA,8,A'\nADACMP FNDEF='01,AA,8,A'", "line 3, field AA"],
  ["ADASAV SAVE TWOCOPIES", "TWOCOPIES cannot be honoured"],
  ["ADAORD STORE FILE=1\nADAORD FILE=2,OVERWRITE", "OVERWRITE must come before the first FILE"],
  ["ADAORD STORE ALLFILES,EXCLUDE=2", "EXCLUDE cannot be honoured"],
  ["ADARES REGENERATE", "must follow its ADASAV RESTORE"],
  ["ADASAV RESTORE\nADARES REGENERATE PLOGNUM=4", "PLOGNUM cannot be honoured"],
  ["ADADBS REPLICATION FILE=1,ON", "inverta cdc subscribe"],
  ["ADARUN DB=1\nADAREP\nADARUN DB=2", "line 3: ADARUN names a second database"],
  ["//DDKARTE DD DSN=DBA.CARDS", "in a data set"],
  ["* nothing", "no function"],
])("%j is refused", (deck, fault) => expect(faultsOf(deck)).toEqual([expect.stringContaining(fault)]));

test.each([
  "PASSWORD='SECRET'",
  "CODE=SECRET",
  "PASSWORD='SECRET",
  "PASSWORD=A,SECRET",
  "PASWORD=SECRET",
  "PASSWORD SECRET",
  "CODE=SECRET789",
  "\nPASSWORD=SECRET",
])("%j shows in no command, note or fault", (parameter) => {
  const deck = `ADAULD FILE=1,${parameter}`;
  const shown = planDeck(deck).functions.map(({ notes, steps }) => [notes, steps.map(({ args }) => args)]);
  expect(JSON.stringify([shown, faultsOf(deck)])).not.toContain("SECRET");
});

test("what depends on the database is worked out when its turn comes", () => {
  const files = [2, 7, 30].map((file) => ({ file, fdt: "1,AA,8,U,NU\n1,AB,4,A,DE,UQ" }));
  const expand = (deck: string) =>
    planDeck(deck)
      .functions[0]?.steps[0]?.later?.expand(files)
      .map((args) => args.join(" "));
  expect(expand("ADAVAL FILE=1-10")).toEqual(["verify --db 1 --file 2,7"]);
  expect(expand("ADAORD REORDB")).toEqual([2, 7, 30].map((file) => `file reorder --db 1 --file ${file}`));
  expect(expand("ADADBS CHANGE FILE=7,FNDEF='01,AA,9,U,NC'")).toEqual([
    "file change-field --db 1 --file 7 AA --length 9 --set NC",
  ]);
  expect(expand("ADADBS CHANGE FILE=7,FNDEF='01,AB,4,A,DE'")).toEqual([
    "file change-field --db 1 --file 7 AB --drop UQ",
  ]);
});

test("each data set needs its path, and an input may be an earlier output", () => {
  const check = (options: PlanOptions) =>
    checkDataSets(planDeck("ADAULD FILE=1\nADALOD LOAD FILE=2", options), options).map(
      ({ message }) => message,
    );
  expect(check({ output: ["a.cmp"], input: ["./a.cmp"] })).toEqual([]);
  expect(check({ input: ["a.cmp", "b.cmp"] })).toEqual([
    "line 1: an --output is needed for the unloaded records",
    "line 2: a.cmp, for the compressed records, does not exist",
    "no function uses --input b.cmp",
  ]);
});
