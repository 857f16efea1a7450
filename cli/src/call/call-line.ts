import type { Call, Names, Reply } from "@inverta/client";
import { InputError, type Line, quoteInput } from "@inverta/encoding";
import { activeTraceparent } from "@inverta/service/trace-context";

/** One line of `inverta call`'s input. */
export interface CallLine {
  user: string;
  /** Changes to the session's names, which the client library checks. */
  names: Names | undefined;
  call: Call;
}

const textBytesMax = {
  cmd: 2,
  cid: 4,
  op1: 1,
  op2: 1,
  op3: 1,
  add1: 8,
  add2: 4,
  add3: 8,
  add4: 8,
  add5: 8,
  fb: Number.POSITIVE_INFINITY,
  sb: Number.POSITIVE_INFINITY,
  traceparent: 512,
};
const numberKeys = ["db", "file", "isn", "isl", "isq", "rbl", "ibl"] as const;
const bufferKeys = ["rb", "vb", "ib"] as const;
const keys = [
  "user",
  "names",
  ...Object.keys(textBytesMax),
  ...numberKeys,
  ...bufferKeys.flatMap((key) => [key, `${key}Hex`]),
];

export function parseCallLine({ number: line, text }: Line): CallLine {
  const fail = (field: string | undefined, problem: string): never => {
    throw new InputError(problem, { line, field });
  };
  let given: Record<string, unknown> = {};
  try {
    given = JSON.parse(text);
  } catch (error) {
    fail(undefined, `not JSON (${(error as Error).message})`);
  }
  if (typeof given !== "object" || given === null || Array.isArray(given))
    fail(undefined, "not a JSON object");
  for (const key of Object.keys(given)) {
    if (!keys.includes(key))
      fail(undefined, `the key ${quoteInput(key)} is unknown; the keys are ${keys.join(", ")}`);
  }

  const textOf = (key: string, bytesMax = Number.POSITIVE_INFINITY): string | undefined => {
    const written = given[key] ?? undefined;
    if (written === undefined) return undefined;
    if (typeof written !== "string") return fail(key, "must be a string");
    // Some editors save an accent apart from its letter, and Latin-1 has only the joined form.
    const value = written.normalize("NFC");
    if (/[\u0100-\uffff]/.test(value))
      fail(
        key,
        `has a character beyond Latin-1${keys.includes(`${key}Hex`) ? `; give the bytes in ${key}Hex` : ""}`,
      );
    const bytes = value.length > bytesMax ? value.trimEnd() : value;
    return bytes.length > bytesMax ? fail(key, `may have ${bytesMax} characters at most`) : bytes;
  };
  const field = (key: keyof typeof textBytesMax): string | undefined => textOf(key, textBytesMax[key]);
  const number = (key: (typeof numberKeys)[number]): number | undefined => {
    const value = given[key] ?? undefined;
    const max = key.startsWith("is") ? Number.MAX_SAFE_INTEGER : 0xffff_ffff;
    const valid =
      value === undefined ||
      (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= max);
    return valid ? value : fail(key, `must be a whole number from 0 to ${max}`);
  };
  const buffer = (key: (typeof bufferKeys)[number]): string | Uint8Array | undefined => {
    const [plain, hex] = [textOf(key), textOf(`${key}Hex`)?.replaceAll(" ", "")];
    if (hex === undefined) return plain;
    if (hex.length % 2 === 1 || /[^\da-f]/i.test(hex))
      fail(`${key}Hex`, "must be pairs of hexadecimal digits");
    const bytes = Buffer.from(hex, "hex");
    return plain === undefined || plain === bytes.toString("latin1")
      ? bytes
      : fail(key, `differs from ${key}Hex`);
  };

  const option1 = field("op1");
  // As in the classic control block, the ISN buffer doubles as the multifetch buffer.
  const multifetch = (option1 === "M" || option1 === "O") && field("cmd")?.startsWith("L");
  const user = given.user ?? "1";
  return {
    user: typeof user === "object" ? fail("user", "must be a string or a number") : String(user),
    names: given.names ?? undefined,
    call: {
      command: field("cmd") ?? fail("cmd", "is missing"),
      database: number("db"),
      file: number("file"),
      commandId: field("cid"),
      isn: number("isn"),
      isnLowerLimit: number("isl"),
      isnQuantity: number("isq"),
      option1,
      option2: field("op2"),
      option3: field("op3"),
      additions1: field("add1"),
      additions2: field("add2"),
      additions3: field("add3"),
      additions4: field("add4"),
      additions5: field("add5"),
      formatBuffer: field("fb"),
      searchBuffer: field("sb"),
      recordBuffer: buffer("rb"),
      valueBuffer: buffer("vb"),
      isnBuffer: buffer("ib"),
      recordBufferSize: number("rbl"),
      [multifetch ? "multifetchBufferSize" : "isnBufferSize"]: number("ibl"),
      traceparent: field("traceparent") ?? activeTraceparent(),
    },
  };
}

export function replyLine(reply: Reply): Record<string, unknown> & { cid: string; add1: string } {
  const { multifetch } = reply;
  return {
    rsp: reply.response,
    sub: reply.subcode,
    isn: reply.isn,
    isl: reply.isnLowerLimit,
    isq: reply.isnQuantity,
    cid: reply.commandId.toString("latin1").padEnd(4),
    add1: reply.additions1.toString("latin1").padEnd(8),
    rb: reply.recordBuffer.toString("latin1"),
    rbHex: reply.recordBuffer.toString("hex"),
    isns:
      multifetch.length > 0
        ? multifetch.filter(({ response }) => response === 0).map(({ isn }) => isn)
        : reply.isns,
    ...(multifetch.length > 0 && {
      multifetch: multifetch.map(({ length, response, isn, isnQuantity }) => ({
        length,
        rsp: response,
        isn,
        isq: isnQuantity,
      })),
    }),
    ...(reply.errorField && { field: reply.errorField }),
    ...(reply.response !== 0 && { message: reply.message }),
  };
}
