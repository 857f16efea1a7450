import { create } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import { SelectRequestSchema } from "@inverta/api/cdc/v1/selection";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { staffFile, staffRecord } from "@inverta/demo-data";
import { InputError } from "@inverta/encoding";
import { recordFromJson } from "@inverta/record";
import { compileDefinition } from "@inverta/store";
import { planDeck } from "../../../cli/src/commands/deck/plan.ts";
import { parseIsnList } from "../../../cli/src/commands/moving/isn-list.ts";
import { selectionService } from "../../../services/cdc/src/adasel/selection-service.ts";
import { MemoryLog } from "../../../services/cdc/src/extract/fixtures.ts";
import { RunLimit } from "../../../services/cdc/src/extract/run-limit.ts";
import { parseFieldList } from "../../../services/cdc/src/filters/fields.ts";
import { compileFilter } from "../../../services/cdc/src/filters/filter.ts";
import { batchOf, definitionOf, run } from "../../../services/review/src/reports/examples.ts";
import { platformValues } from "../../support/as-platform.ts";
import type { Targets } from "../target.ts";

const { name, fdt } = staffFile;
const staff = compileDefinition({ file: 1, name, version: 1, fdt, ddm: "", codePage: 819, edition: "open" });
const { layout } = staff;
const after = recordFromJson(layout, staffRecord(1));

const log = new MemoryLog();
log.event(FileEventKind.DEFINED, 1, fdt.replace(/;.*| /g, ""));
for (const number of [1, 2]) log.commit(1, [[1, { ...staffRecord(number), ISN: 1 }]]);
const selections = selectionService({ catalog: log.catalog, plog: log.plog, limit: new RunLimit(1) });

function select(input: Buffer): Promise<unknown> {
  const request = create(SelectRequestSchema, { statements: String(input), codePage: 819 });
  const context = { signal: new AbortController().signal, values: platformValues() };
  return Array.fromAsync(selections.select(request, context as Parameters<typeof selections.select>[1]));
}

const commands = batchOf([{ file: 10, response: 3, command: "S1" }]);

export const statementTargets: Targets = {
  "ADASEL statements": {
    samples: [
      "SELECT ALL RECORDS FROM FILE 1 WITH AA = 'S' THRU 'T' BUT NOT 'SX'\nOR MV GE -5\nDISPLAY AA HEX SA1-2 COUNT AI BO1(1) END",
      "SELECT UPDATED 1 STARTING FROM 20250101/000000\nENDING AT J(2025365/000000)\nIF AJ CHANGES THEN DO\nDISPLAY BOTH AJ SKIP 1 LINE DOEND ELSE IGNORE END",
      "SELECT NEW FROM USER WITH USERID = 'U1' AND ISN GT X'00'\nNEWPAGE DISPLAY ALL END",
      "SELECT AI 1 OUTPUT EXTENDED EXPA2 END",
    ],
    read: select,
    isRefusal: (error) => error instanceof InputError || (error instanceof ConnectError && !error.cause),
  },
  "subscription filter": {
    samples: [
      "AA starts with 'S' and not (MV between -1 and 5.5 or AJ is null)",
      `LG not in ('ENG', "GER") or SA >= 20000 and AH <> 1`,
    ],
    read: (input) => compileFilter(String(input), staff)({ layout, isn: 1, before: undefined, after }, after),
  },
  "subscription's field list": {
    samples: ["AA, NM, SA"],
    read: (input) => parseFieldList(String(input), staff),
  },
  "utility deck": {
    samples: [
      "//DBS EXEC PGM=ADARUN\n//DDCARD DD *\nADARUN PROG=ADADBS,DB=7\n//DDKARTE DD *\nADADBS NEWFIELD FILE=11,FNDEF='01,BA,20,A,NU'",
      "ADADBS OPERCOM STOPF=5,TT=60,LOCKF=5,DAUQ\nADADBS DELCP TODATE=20300228\nADADBS RENUMBER FILES=4,40",
      "ADAINV INVERT FILE=6,FIELD='AC,UQ'\nADAINV SUPDE='S1=AA(1,3),-'\nADAINV 'AD(2,4)',PHONDE='PH(AA)'",
      "ADALOD UPDATE FILE=8,DELISN=10-19,50\nADAULD FILE=6,SELCRIT='AB,2.',SELVAL='XY',NUMREC=5",
      "ADASAV RESTORE FILES=11,12,13,NEWFILES=16,,17\nADARES BACKOUT FROMCP=CH02,TOCP=CH01,FILE=4",
      "ADACMP COMPRESS FDT=3,RECFM=FB,LRECL=80\nADAVAL VALIDATE FILE=1-5,DESCRIPTOR='AA,AB'\nADAACK ISN=1-80",
    ],
    read(input) {
      const [fault] = planDeck(String(input)).faults;
      if (fault) throw fault;
    },
  },
  "ISN list": { samples: ["ISN\n1-5 # first\n70\n"], read: parseIsnList },
  "report rules": {
    samples: ["RSP NE (0,3-9) AND ADADURA GE 0.07 OR JOB='N-*' AND FILE=X'0A'"],
    read: (input) => run(definitionOf("CMD COMMANDS", { rules: String(input) }), [commands]),
  },
};
