import { parseOpenBuffer, ResponseError } from "@inverta/call";
import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layoutOf, staffDefinitions, staffRecords } from "./fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson, recordToJson } from "./index.ts";

const definitions = `${staffDefinitions} 1,GR 2,WW,6,W,DE 2,FF,2,F,FI,DE 2,GG,4,G,DE 1,PG,PE 2,PM,2,P,MU,DE 2,PN,1,A,NC,MU
  1,LA,0,W,LA,DE,NC,NB 1,NV,2,A,NV S1=PM(2,2) S2=WW(1,3),FF(1,2),PM(1,2) S3=BB(1,2),DA(1,2) S4=GG(1,4),AC(1,2) S5=FF(1,1) PH=PHON(AB)
  1,TZ,14,U,DE,NC,TZ,DT=E(DATETIME) 1,UX,8,F,MU,TZ,DT=E(XTIMESTAMP) 1,SY,8,A,MU,SY=OPUSER
  C1=COLLATING(WW,'da') C2=COLLATING(LA,PRIMARY) HY,3,P,MU=HYPER(1,AC) X1=SUBFN(DA(5,8)) X2=SUPFN(AA(1,2),MF(1,2))`;
const seeded = { seed: 1, numRuns: 5000 };
const sometimes = (...choices) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant("") }, { weight: 1, arbitrary: fc.constantFrom(...choices) });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const randomBytes = fc.string({ unit: fc.nat(255).map((byte) => String.fromCharCode(byte)), maxLength: 30 });
const values = fc.oneof(
  randomBytes,
  fc.constantFrom("20241027023000\x10\x0e", "00010101000000", "99991231235959").map((date) => date.repeat(3)),
  fc.string({ unit: fc.constantFrom(..."\0\0\x02\x0c\x1d0011 \xf1\xff"), minLength: 30, maxLength: 40 }),
);
const overrides = joined(
  sometimes(",0", ",1", ",2", ",4", ",8", ",300", ",*"),
  sometimes(...[..."AWBFGPU"].map((format) => `,${format}`)),
  fc.oneof(fc.constant(""), sometimes(",E1", ",E7", ",E(DATE)", ",E(TIME)", ",E(NATTIME)", ",E(XTIMESTAMP)")),
);
const names = "AA AB AC MF MV AN LO WW FF GG LA NV SP S4 S5 PH DA TZ TZD UX SY C1 C2 HY X1 X2".split(" ");
const element = joined(
  fc.constantFrom(
    ...names,
    ..."GR GB1 GB2 BA3 BBN PM1 PM2(2) PMN(N) PN1(2) PNS1(1) S11(1) S21 S31 AA-AC LOL 3X 'é'".split(" "),
  ),
  sometimes("1", "3", "N", "1-N", "1-2", "C", "S"),
  overrides,
);
const term = joined(
  fc.oneof(fc.constant(""), sometimes("/1/", "/2/", "/3/")),
  fc.constantFrom(...names, ..."BA BB2 PM PN PNS ANS S1 S2 S3 (LIST)".split(" ")),
  overrides,
  sometimes(",NE", ",LT", ",GE"),
);
const formatBuffers = fc
  .tuple(
    fc.oneof(fc.constant(""), sometimes("(AC>0)", "(AB='é','ADAMS')", "(GG LE -1)", "(WW NE 'a')")),
    fc.array(element, { minLength: 1, maxLength: 3 }),
  )
  .map(([condition, elements]) => `${condition}${elements.join(",")}.`);
const searchBuffers = fc
  .tuple(
    sometimes("(1,AA,2,AB)", "(1,AC,2,HY;2,C1,3,C1)"),
    term,
    fc.constantFrom(..."SNODRY"),
    fc.option(term),
  )
  .chain(([couplings, first, connector, second]) =>
    fc.constantFrom(`${couplings}${first}.`, `${couplings}${first},${connector},${second ?? first}.`),
  );

/** Mostly well-formed, sometimes with a few bytes changed, and sometimes any bytes at all. */
function orDamaged(buffers) {
  const damaged = fc
    .tuple(buffers, fc.nat(20), randomBytes)
    .map(([text, at, bytes]) => text.slice(0, at) + bytes.slice(0, 2) + text.slice(at + 1));
  return fc.oneof({ weight: 8, arbitrary: buffers }, damaged, randomBytes);
}

const encodings = fc.constantFrom(
  defaultSessionEncoding,
  sessionEncoding({ architecture: 2, wideCodePage: 4095, timeZone: "Asia/Tehran" }),
  sessionEncoding({ codePage: 4091, timeZone: "Europe/Paris" }),
);

/** Undefined for a response; any other error fails the test. */
function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof ResponseError) return undefined;
    throw error;
  }
}

function evaluate(criterion, record) {
  criterion.matches?.(record);
  criterion.own?.keysOf(record);
  for (const inner of criterion.terms ?? []) evaluate(inner, record);
  if (criterion.criterion) evaluate(criterion.criterion, record);
}

describe.each(["open", "mainframe"])("in the %s edition", (edition) => {
  const layout = layoutOf(definitions, edition);
  const start = staffRecords(layout).get(1);
  const completion = { file: 1, exits: new Map([[1, ({ parents }) => [parents.AC]]]) };
  const complete = (record) => {
    const completed = layout.complete(record, completion);
    layout.check(completed);
    return completed;
  };
  const coupling = { file: 1, layoutOf: () => layout, couplings: [] };

  test("any format and record buffer gives a response, or a record that stores, indexes and unloads", async () => {
    let record = start;
    let updates = 0;
    await fc.assert(
      fc.property(orDamaged(formatBuffers), values, encodings, (text, recordBuffer, encoding) => {
        const format = attempt(() => compileFormatBuffer(layout, text));
        attempt(() => format?.read(record, encoding));
        for (const descriptor of layout.descriptors) {
          for (const { key } of descriptor.entries(record).slice(0, 1))
            attempt(() => format?.readDescriptorValue(descriptor, key, encoding));
        }
        const updated = format && attempt(() => complete(format.update(record, recordBuffer, encoding)));
        if (!updated) return;
        expect(layout.decompress(layout.compress(updated))).toEqual(updated);
        expect(
          complete(recordFromJson(layout, JSON.parse(JSON.stringify(recordToJson(layout, updated))))),
        ).toEqual(updated);
        for (const descriptor of layout.descriptors.filter(
          (candidate) => !candidate.affected(record, updated),
        )) {
          expect(descriptor.entries(updated)).toEqual(descriptor.entries(record));
        }
        record = updated;
        updates++;
      }),
      seeded,
    );
    expect(updates).toBeGreaterThan(200);
  });

  test("any search and value buffer gives a response or a criterion", async () => {
    let searches = 0;
    await fc.assert(
      fc.property(orDamaged(searchBuffers), values, encodings, (text, valueBuffer, encoding) => {
        attempt(() => parseOpenBuffer(text));
        const search = attempt(() => compileSearchBuffer(layout, text, coupling));
        attempt(() => search?.bindRange(valueBuffer, encoding, true));
        const criterion = attempt(() => search?.bind(valueBuffer, encoding));
        if (!criterion) return;
        evaluate(criterion, start);
        searches++;
      }),
      seeded,
    );
    expect(searches).toBeGreaterThan(500);
  });
});
