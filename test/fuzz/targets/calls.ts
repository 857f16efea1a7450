import { create, fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import { BufferType, type DirectCall, DirectCallSchema } from "@inverta/api/call/v1/direct_call";
import { parseOpenBuffer, ResponseError, readSubcommands } from "@inverta/call";
import type { RawExchange } from "@inverta/call-server";
import { callFromMessage, outlineOf } from "@inverta/call-server";
import { defaultSessionEncoding as encoding } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import { compileFormatBuffer, compileSearchBuffer, FileLayout, recordFromJson } from "@inverta/record";
import { parseCallLine } from "../../../cli/src/call/call-line.ts";
import type { Target, Targets } from "../target.ts";
import { richFdt } from "./definitions.ts";

const layout = new FileLayout({ fdt: parseFdt(richFdt), version: 1, edition: "open", codePage: 819 });
const record = recordFromJson(layout, {
  AA: "K001",
  AB: "ADAMS",
  AC: 12,
  MF: ["X", "Y"],
  GB: [{ BA: 5, PM: [1] }],
});
const coupling = { file: 1, layoutOf: () => layout, couplings: [] };

function of(read: (text: string, bytes: Buffer) => unknown, ...samples: Target["samples"]): Target {
  return {
    samples: samples.map((sample) => (typeof sample === "string" ? Buffer.from(sample, "latin1") : sample)),
    read: (input) => read(input.toString("latin1"), input),
    isRefusal: (error) => error instanceof ResponseError,
  };
}

/** The buffer with the values follows the period. */
function valuesIn(text: string): string {
  return text.slice(text.indexOf(".") + 1);
}

function block(bytes: number, parts: Record<number, string>): Buffer {
  const buffer = Buffer.alloc(bytes);
  for (const [offset, text] of Object.entries(parts)) buffer.write(text, Number(offset), "latin1");
  return buffer;
}

const acb = block(80, { 0: "0\0L1", 8: "\x01", 12: "\x01", 24: "\x03\0\x04" });
const acbx = block(192, { 2: "F2\xc0\0L1", 20: "\x01", 24: "\x01" });
const abd = (type: string): Buffer => block(51, { 0: `0\0G2${type}\0 `, 16: "\x03", 24: "\x03", 48: "AA." });

function raw(parts: MessageInitShape<typeof DirectCallSchema>["raw"]): void {
  const exchange = outlineOf(create(DirectCallSchema, { raw: parts })).raw as RawExchange;
  try {
    exchange.call("");
  } finally {
    exchange.reply({ result: { records: ["K001"] }, failure: undefined, durationMicros: 1 }, "open");
  }
}

function message(bytes: Buffer): void {
  let call: DirectCall;
  try {
    call = fromBinary(DirectCallSchema, bytes);
  } catch {
    throw new ResponseError(0, "the protobuf library refuses it");
  }
  callFromMessage(call);
}

const messageSample = create(DirectCallSchema, {
  controlBlock: { command: "S1", file: 1, isn: 7n, options: "H I", commandId: Buffer.from("LIST") },
  buffers: [BufferType.FORMAT, BufferType.RECORD, BufferType.SEARCH].map((type) => ({
    type,
    data: Buffer.from("AA."),
    size: 9,
  })),
});

export const callTargets: Targets = {
  "format buffer": of(
    (text) => compileFormatBuffer(layout, text).read(record, encoding),
    "AA,AB,10,W,AC,8,U,3X,'text',GR.",
    "MFC,MF1-N,GBC,BA1-2,PM1(1-N),PM1C,ANS,AN,AA-AC.",
    "(AC>0)AA,AC,6,E1,DA,E(NATDATE),TZS,TZ,LA,0,SP,X1.",
    "C.",
  ),
  "record buffer": of(
    (text) => layout.compress(compileFormatBuffer(layout, text).update(record, valuesIn(text), encoding)),
    "AA,AC,4,U,MF1-2,BB2,DA.K0020123ABCD1720240229",
    "AB,0,PM2(3),ANS,AN,WW,FF,GG,TZ.\x04ABC\x01\x2c\0\x0012abcdef\x01\0AAAA20241027023000",
  ),
  "search and value buffer": of(
    (text) => compileSearchBuffer(layout, text, coupling).bind(valuesIn(text), encoding),
    "AA,S,AA,N,AA,D,AC,3,U,GT,R,(LIST).K001K009K005012",
    "SP,D,PH,5,D,C1,3,O,C1,3,D,BA2,Y,TZ,LE.AD01ADAMSabcdef\x0520241027023000",
    "(1,AA,2,AB)/1/AB,2,GE,D,/2/DA,8,U.AD20240229",
  ),
  "search buffer of L3": of(
    (text) => compileSearchBuffer(layout, text).bindRange(valuesIn(text), encoding, true),
    "AA,GE.K001",
    "AC,3,U,S,AC,2,F.012\x7f\0",
  ),
  "OP's record buffer": of(
    parseOpenBuffer,
    "UPD=1,2,ACC=3,EXU=4.",
    "ARC=9,ACODE=37,WCHARSET='UTF-16',TZ='Europe/Berlin'.",
  ),
  "control block": of(
    (_, controlBlock) => raw({ controlBlock, formatBuffer: Buffer.from("AA.") }),
    acb,
    acbx,
  ),
  ABD: of(
    (_, description) => raw({ controlBlock: acbx, describedBuffers: [{ description }] }),
    ..."FRVIM".split("").map(abd),
  ),
  "MC's buffers": of(
    (_, R) =>
      readSubcommands(
        { F: Buffer.from("\x04\0\0\0AA."), R, S: R.subarray(0, 0), V: R.subarray(0, 0), I: R.subarray(0, 0) },
        2,
        encoding,
      ),
    Buffer.concat([block(4, { 2: "\xa4" }), acb, acb, block(12, { 0: "\xa8\0\xac" })]),
  ),
  "call message": of((_, bytes) => message(bytes), toBinary(DirectCallSchema, messageSample)),
  "line of inverta call": {
    samples: [
      '{"cmd":"S1","user":"A","file":9,"isn":1,"op1":"H","sb":"AE,2.","vbHex":"4142","ibl":8,"names":{"user":"x"}}',
    ],
    read: (input) => parseCallLine({ number: 1, text: String(input) }),
  },
};
