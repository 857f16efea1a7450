import { parseOpenBuffer, ResponseError } from "@inverta/call";
import { defaultSessionEncoding, sessionEncoding } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layoutOf, staffDefinitions, staffRecords } from "./fixtures.ts";
import { compileFormatBuffer, compileSearchBuffer, recordFromJson, recordToJson } from "./index.ts";

const definitions = `${staffDefinitions} 1,GR 2,WW,6,W,DE 2,FF,2,F,FI,DE 2,GG,4,G,DE 1,PG,PE 2,PM,2,P,MU,DE 2,PN,1,A,NC,MU
  1,LA,0,W,LA,DE,NC,NB 1,NV,2,A,NV S1=PM(2,2) S2=WW(1,3),FF(1,2),PM(1,2) S3=BB(1,2),DA(1,2) S4=GG(1,4),AC(1,2) S5=FF(1,1) PH=PHON(AB)`;
const seeded = { seed: 1, numRuns: 5000 };
const sometimes = (...choices) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant("") }, { weight: 1, arbitrary: fc.constantFrom(...choices) });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const randomBytes = fc.string({ unit: fc.nat(255).map((byte) => String.fromCharCode(byte)), maxLength: 30 });
const values = fc.oneof(
  randomBytes,
  fc.string({ unit: fc.constantFrom(..."\0\0\x02\x0c\x1d0011 \xf1\xff"), minLength: 30, maxLength: 40 }),
);
const overrides = joined(
  sometimes(",0", ",1", ",2", ",4", ",8", ",300", ",*"),
  sometimes(...[..."AWBFGPU"].map((format) => `,${format}`)),
);
const names = "AA AB AC MF MV AN LO WW FF GG LA NV SP S4 S5 PH".split(" ");
const element = joined(
  fc.constantFrom(
    ...names,
    ..."GR GB1 GB2 BA3 BBN PM1 PM2(2) PMN(N) PN1(2) PNS1(1) S11(1) S21 S31 AA-AC LOL 3X 'é'".split(" "),
  ),
  sometimes("1", "3", "N", "1-N", "1-2", "C", "S"),
  overrides,
);
const term = joined(
  fc.constantFrom(...names, ..."BA BB2 PM PN PNS ANS S1 S2 S3 (LIST)".split(" ")),
  overrides,
  sometimes(",NE", ",LT", ",GE"),
);
const formatBuffers = fc
  .array(element, { minLength: 1, maxLength: 3 })
  .map((elements) => `${elements.join(",")}.`);
const searchBuffers = fc
  .tuple(term, fc.constantFrom(..."SNODRY"), fc.option(term))
  .chain(([first, connector, second]) =>
    fc.constantFrom(`${first}.`, `${first},${connector},${second ?? first}.`),
  );
const encodings = fc.constantFrom(
  defaultSessionEncoding,
  sessionEncoding({ architecture: 2, wideCodePage: 4095 }),
  sessionEncoding({ codePage: 4091 }),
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

describe.each(["open", "mainframe"])("in the %s edition", (edition) => {
  const layout = layoutOf(definitions, edition);
  const start = staffRecords(layout).get(1);

  test("any format and record buffer gives a response, or a record that stores, indexes and unloads", () => {
    let record = start;
    let updates = 0;
    fc.assert(
      fc.property(
        fc.oneof({ weight: 9, arbitrary: formatBuffers }, { weight: 1, arbitrary: randomBytes }),
        values,
        encodings,
        (text, recordBuffer, encoding) => {
          const format = attempt(() => compileFormatBuffer(layout, text));
          attempt(() => format?.read(record, encoding));
          for (const descriptor of layout.descriptors) {
            for (const { key } of descriptor.entries(record).slice(0, 1))
              attempt(() => format?.readDescriptorValue(descriptor, key, encoding));
          }
          const updated = attempt(() => {
            const changed = format?.update(record, recordBuffer, encoding);
            if (changed) layout.check(changed);
            return changed;
          });
          if (!updated) return;
          expect(layout.decompress(layout.compress(updated))).toEqual(updated);
          expect(recordFromJson(layout, JSON.parse(JSON.stringify(recordToJson(layout, updated))))).toEqual(
            updated,
          );
          for (const descriptor of layout.descriptors.filter(
            (candidate) => !candidate.affected(record, updated),
          )) {
            expect(descriptor.entries(updated)).toEqual(descriptor.entries(record));
          }
          record = updated;
          updates++;
        },
      ),
      seeded,
    );
    expect(updates).toBeGreaterThan(200);
  });

  test("any search and value buffer gives a response or a criterion", () => {
    let searches = 0;
    fc.assert(
      fc.property(
        fc.oneof({ weight: 9, arbitrary: searchBuffers }, { weight: 1, arbitrary: randomBytes }),
        values,
        encodings,
        (text, valueBuffer, encoding) => {
          attempt(() => parseOpenBuffer(text));
          const search = attempt(() => compileSearchBuffer(layout, text));
          attempt(() => search?.bindRange(valueBuffer, encoding, true));
          const criterion = attempt(() => search?.bind(valueBuffer, encoding));
          if (!criterion) return;
          for (const part of criterion.terms ?? [criterion]) part.matches?.(start);
          searches++;
        },
      ),
      seeded,
    );
    expect(searches).toBeGreaterThan(500);
  });
});
