import { beforeAll, describe, expect } from "vitest";
import { adatcpSession } from "../gateway/adatcp-session.ts";
import { startGateway, type TestGateway } from "../gateway/rig.ts";
import { startNucleus, type TestNucleus } from "../support/index.ts";
import { type Operands, type Row, Stage, scenarios, sequence } from "./scenario.ts";

let nucleus: TestNucleus;
let gateway: TestGateway;
beforeAll(async () => {
  nucleus = await startNucleus();
  gateway = await startGateway(nucleus);
});

const cid = "CASE";
const fb = "AA.";
const everything = { cid, sb: "AA,GE.", vb: "K001" };

const read = (isn: number, format: string, rb: string): Row => ["L1", { isn, fb: format }, { rb }];
const refused = (isn: number, format: string, rsp: number): Row => ["L1", { isn, fb: format }, { rsp }];
const finds = (sb: string, vb: string, isns: number[]): Row => [
  "S1",
  { sb, vb, ibl: 40 },
  { isns, isq: isns.length },
];
const change = (isn: number, format: string, rb: string): Row => ["A1", { isn, op1: "H", fb: format, rb }];
const values = (operands: Operands, counted: [string, number][]): Row[] => [
  ...counted.map(([rb, isq]): Row => ["L9", { cid, ...operands }, { rb, isq }]),
  ["L9", { cid, ...operands }, { rsp: 3 }],
];

describe.each(["gRPC", "ADATCP"])("conformance, open edition, over %s", (protocol) => {
  const stageOf = async () => {
    const stage = await Stage.loaded(nucleus);
    if (protocol === "ADATCP") stage.connect = () => adatcpSession(gateway.adatcp);
    return stage;
  };
  scenarios(stageOf, {
    "1. standard lengths, and a short record buffer": [
      read(1, "AA,AB,AC.", "K001ADAMS \x00\x12\x0c"),
      ["L1", { isn: 1, fb: "AA,AB,AC.", rbl: 12 }, { rsp: 53 }],
    ],
    "2. blanks, text and variable length": [read(1, "AA,2X,'-',AB,0.", "K001  -\x06ADAMS")],
    "3. a negative number as U, F and B": [
      read(2, "AC,3,U,AC,2,F.", "00\x75\xfb\xff"),
      refused(2, "AC,2,B.", 55),
    ],
    "4. a number as text, overflowing and edited": [
      read(5, "AC,8,A.", "10043   "),
      refused(5, "AC,2,P.", 55),
      read(5, "AC,8,E7.", " 100.43 "),
    ],
    "5. MU count, all, last and beyond": [read(1, "MFC,MF1-N,MFN,MF4.", "\x03XXYYZZZZ  ")],
    "6. PE count and occurrences": [read(1, "GBC,GB1-2.", "\x02\x0520\x0625")],
    "7. null indicators": [
      read(2, "ANS,AN.", "\xff\xff00"),
      refused(2, "AN.", 55),
      read(3, "ANS,AN.", "\0\x0000"),
    ],
    "8. a large object by length, prefixed and by segment": [
      read(1, "LOL,LO,*.", "\x05\0\0\0HELLO"),
      read(1, "LO.", "\x09\0\0\0HELLO"),
      read(1, "LO(2,3).", "ELL"),
    ],
    "9. date-time masks": [
      read(1, "DA,7,U,E(NATDATE).", "0719528"),
      read(2, "DA,7,U,E(NATDATE).", "0000000"),
    ],
    "10. bad format buffers, and all of no values": [
      refused(1, "AA", 40),
      refused(1, "ZZ.", 41),
      read(3, "MFC,MF1-N.", "\0"),
    ],
    "11. an absent ISN, the next and the first unused": [
      refused(4, fb, 113),
      ["L1", { isn: 4, op2: "I", fb }, { isn: 5 }],
      ["L1", { isn: 4, op2: "F", fb }, { isn: 6 }],
    ],
    "12. L3 ascending": [
      ...sequence("L3", { cid, fb, add1: "AB", op2: "A" }, [1, 5, 2]),
      ["L3", { fb, add1: "AB", op2: "A" }, { rsp: 20 }],
    ],
    "13. L3 descending from a value": sequence(
      "L3",
      { cid, fb, add1: "AC", op2: "D", sb: "AC,3,U.", vb: "120" },
      [1, 3, 2],
    ),
    "14. L3 from a value and an ISN": sequence(
      "L3",
      { cid, fb, add1: "AB", op2: "V", sb: "AB.", vb: "ADAMS ", isn: 1 },
      [5, 2],
    ),
    "15. L3 by an MU descriptor": sequence("L3", { cid, fb, add1: "MF", op2: "A" }, [1, 1, 2, 1, 5]),
    "16. L3 repositioned": [
      ["L3", { cid, fb, add1: "AA" }, { isn: 1 }],
      ["L3", { cid, fb, add1: "AA      ", op2: "V", isn: 0, sb: "AA.", vb: "K004" }, { isn: 5 }],
    ],
    "17. L9": values({ fb: "AB.", add1: "AB" }, [
      ["ADAMS ", 2],
      ["BAKER ", 1],
    ]),
    "18. multifetch": [
      [
        "L1",
        { op1: "M", op2: "I", isn: 1, isl: 2, fb, mbl: 100 },
        {
          rb: "K001K002",
          mb: [
            [4, 0, 1, 0],
            [4, 0, 2, 0],
          ],
        },
      ],
    ],
    "19. empty values with and without NU": [finds("AB.", "      ", []), finds("AC,1,U.", "0", [3])],
    "20. NE": [finds("AB,NE.", "ADAMS ", [2])],
    "21. a range with a value taken out": [finds("AA,S,AA,N,AA.", "K001K005K002", [1, 3, 5])],
    "22. D binds tighter than R, and Y looser": [
      finds("AA,R,AB,D,MF.", "K003ADAMS YY", [1, 3]),
      finds("AA,R,AB,Y,MF.", "K003ADAMS YY", [1]),
    ],
    "23. searches in a periodic group": [
      finds("BA.", "\x06", [1, 2]),
      finds("BA2.", "\x06", [1]),
      finds("BA,D,BB.", "\x0525", [1]),
    ],
    "24. a superdescriptor": [
      finds("SP.", "AD05", [5]),
      ...values({ fb: "SP.", add1: "SP" }, [
        ["AD01", 1],
        ["AD05", 1],
        ["BA02", 1],
      ]),
    ],
    "25. a search for NULL": [finds("ANS.", "\xff\xff", [2, 5])],
    "26. an overflowing ISN list": [
      ["S1", { ...everything, ibl: 12 }, { isq: 4, isns: [1, 2, 3] }],
      ["S1", { ...everything, ibl: 12 }, { isq: 1, isns: [5] }],
      ["S1", { ...everything, ibl: 12, isl: 2 }, { isq: 2, isns: [3, 5] }],
    ],
    "27. GET NEXT": [
      ["S1", { ...everything, ibl: 4 }, { isn: 1 }],
      ...sequence("L1", { cid, op2: "N", fb }, [2, 3, 5]),
    ],
    "28. GET NEXT in a sorted list": [
      ["S2", { ...everything, add1: "AC", op1: "H" }, { isq: 4 }],
      ...sequence("L1", { cid, op2: "N", fb }, [2, 3, 1, 5]),
    ],
    "29. emptying an MU value with and without NU": [
      change(1, "MF2,MV2.", "    "),
      read(1, "MFC,MF1-N,MVC,MV1-N.", "\x02XXZZ\x03XX  ZZ"),
    ],
    "30. writing past the end of an MU field": [
      change(2, "MF4,MV3.", "QQQQ"),
      read(2, "MFC,MF1-N,MVC,MV1-N.", "\x02YYQQ\x03    QQ"),
    ],
    "31. replacing an MU field, and a gap in a periodic group": [
      change(1, "MF,GB4.", "QQ\x0850"),
      read(1, "MF1-N,GBC,GB3,GB4.", "QQ\x04\x0000\x0850"),
    ],
    "32. refused updates": [
      ["A1", { isn: 1, fb: "AB.", rb: "CLARK " }, { rsp: 144 }],
      ["N1", { fb, rb: "K001" }, { rsp: 98 }],
      ["N2", { isn: 2, fb, rb: "K009" }, { rsp: 113 }],
    ],
    "33. BT undoes a store": [["N2", { isn: 4, fb, rb: "K004" }], ["BT"], refused(4, fb, 113)],
    "34. uncommitted changes are seen but held": [
      change(1, "AB.", "CLARK "),
      ["V L1", { isn: 1, fb: "AB." }, { rb: "CLARK " }],
      ["V L4", { isn: 1, op1: "R", fb: "AB." }, { rsp: 145 }],
      ["BT"],
      ["V L4", { isn: 1, op1: "R", fb: "AB." }, { rb: "ADAMS " }],
    ],
    "35. shared holds": [
      ["L4", { isn: 1, op3: "S", fb }],
      ["V L4", { isn: 1, op3: "S", fb }],
      ["V A1", { isn: 1, op1: "R", op2: "H", fb: "AB.", rb: "CLARK " }, { rsp: 145 }],
    ],
    "36. deadlock": [
      ["L4", { isn: 1, fb }],
      ["V L4", { isn: 2, fb }],
      ["L4", { isn: 2, fb }, "waits"],
      ["V L4", { isn: 1, fb }, { rsp: 9 }],
      ["U ...", {}, { rb: "K002" }],
    ],
    "37. RI keeps a changed record, and CL commits": [
      change(1, "AB.", "CLARK "),
      ["RI", { isn: 1 }, { rsp: 113 }],
      ["CL"],
      ["V L4", { isn: 1, op1: "R", fb: "AB." }, { rb: "CLARK " }],
    ],
    "38. ET data": [
      ["OP", { add1: "BATCH", rb: "." }],
      ["N1", { fb, rb: "K006" }],
      ["ET", { op2: "E", rb: "STEP1" }],
      ["CL"],
      ["OP", { add1: "BATCH", op2: "E", rb: "." }, { rb: expect.stringMatching(/^STEP1/) }],
    ],
    "39. the transaction time limit": [
      ["OP", { isq: 1, rb: "." }],
      change(1, "AB.", "CLARK "),
      // Returns once the limit has freed the hold.
      ["V L4", { isn: 1, op3: "C", fb }],
      ["ET", {}, { rsp: 9 }],
      read(1, "AB.", "ADAMS "),
    ],
    "40. LF": [
      [
        "LF",
        { op2: "S" },
        {
          rb: expect.toSatisfy((rb) => rb.length === 108 && rb.startsWith("\x6c\0\x0d\0FAA\x83\x01\x04A\0")),
        },
      ],
    ],
  });
});
