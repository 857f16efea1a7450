import { create } from "@bufbuild/protobuf";
import { Right } from "@inverta/api/access/v1/right";
import { CallRequestSchema } from "@inverta/api/call/v1/direct_call";
import { SelectRequestSchema } from "@inverta/api/cdc/v1/selection";
import { SubscribeRequestSchema } from "@inverta/api/cdc/v1/subscription";
import { SetParametersRequestSchema } from "@inverta/api/nucleus/v1/control";
import { afterEach, expect, test, vi } from "vitest";
import { createLogger } from "../log.ts";
import { Auditor } from "./auditor.ts";
import { requireRead } from "./caller.ts";
import { Identity } from "./identity.ts";
import { summarizeRequest } from "./request-summary.ts";
import { Rights } from "./rights.ts";

const { READ, HOLD, UPDATE, OPERATE, ADMINISTER, SIGNED_IN } = Right;
const log = createLogger({ service: "x", level: "silent" });
const call = { user: "a", address: "127.0.0.1", method: "M" };
afterEach(() => vi.useRealTimers());

test.each([
  [{ right: "read", database: 1, file: 11 }, ["1/11"]],
  [{ right: "read", database: 1 }, ["1/11", "1/12", "1/0"]],
  [{ right: "read" }, ["1/11", "1/12", "1/0", "2/11", "0/0"]],
  [{ right: "administer" }, ["1/11", "1/12", "1/0", "2/11", "0/0"]],
  [{ right: "update" }, []],
  [{ right: "operate" }, []],
])("%j lets a token read %j", (grant, readable) => {
  const rights = new Rights([grant]);
  const mayRead = (place: string): boolean => {
    const [database, file] = place.split("/").map(Number);
    return rights.may(READ, { database, file });
  };
  expect(["1/11", "1/12", "1/0", "2/11", "0/0"].filter(mayRead)).toEqual(readable);
});

test("no right but administer brings another with it", () => {
  const all = [SIGNED_IN, READ, HOLD, UPDATE, OPERATE, ADMINISTER];
  const had = (right) => all.filter((each) => new Rights([{ right }]).may(each));
  expect(["read", "hold", "update", "operate", "administer"].map(had)).toEqual([
    ...[READ, HOLD, UPDATE, OPERATE].map((right) => [SIGNED_IN, right]),
    all,
  ]);
});

test("a refusal names a file's passwords or owners as its cause, if the token has the grant", () => {
  const identity = new Identity("app", [{ name: "r", grants: [{ right: "read", database: 1, file: 11 }] }]);
  identity.setGuarded([11, 12].map((file) => ({ database: 1, file })));
  expect(() => requireRead(identity, 1, [11])).toThrow(
    /file 11 of database 1: the file has password levels or owners/,
  );
  expect(() => requireRead(identity, 1, [12])).toThrow(/to read on file 12 of database 1$/);
});

test("a summary has no bytes and no secret text, and is short whatever the request", () => {
  const summary = (schema, request) => summarizeRequest(schema, create(schema, request));
  expect(summary(SelectRequestSchema, { database: 1, statements: "IF AA = 'SMITH'" })).toBe(
    '{"database":1,"statements":"[redacted]"}',
  );
  expect(summary(CallRequestSchema, { call: { buffers: [{ data: Buffer.from("SMITH") }] } })).toBe(
    '{"call":{"buffers":[{"data":"[5 bytes]"}]}}',
  );
  const selections = Array.from({ length: 5000 }, (_, file) => ({ file, filter: "AA = 'SMITH'" }));
  const long = summary(SubscribeRequestSchema, { name: "\0".repeat(1e6), selections });
  expect(JSON.parse(long).selections.at(-1)).toBe("[4968 more]");
  expect(long.length).toBeLessThan(3000);
  expect(long).not.toContain("SMITH");
});

test("a summary tells which parameters were set to what, unless one is named like a secret", () => {
  const summary = (values) =>
    JSON.parse(summarizeRequest(SetParametersRequestSchema, create(SetParametersRequestSchema, { values })));
  expect(summary({ TT: "300", READONLY: "YES", PASSWORD: "hunter2" })).toEqual({
    values: { TT: "300", READONLY: "YES", PASSWORD: "[redacted]" },
  });
  const many = Object.fromEntries(Array.from({ length: 33 }, (_, at) => [`P${at}`, "1"]));
  expect(summary(many)).toEqual({ values: "[33 entries]" });
});

function auditorWith(write) {
  return new Auditor({ service: "x", log, trail: { write } });
}

test("a flood of refusals is counted past 300 a minute", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const details: string[] = [];
  const auditor = auditorWith(async (entries) => details.push(...entries.map(({ detail }) => detail)));
  for (let count = 0; count < 1000; count++) await auditor.refused(call, "no");
  expect(details).toHaveLength(300);
  vi.advanceTimersByTime(60_000);
  await auditor.refused(call, "again");
  expect(details.slice(300)).toEqual(["700 more refusals within a minute", "again"]);
});

test("entries wait while they cannot be stored, and then have their outcomes", async () => {
  const stored = [];
  let isAway = true;
  const auditor = auditorWith(async (entries) =>
    isAway ? Promise.reject(new Error("away")) : stored.push(...entries),
  );
  const entry = auditor.entryOf(call);
  await auditor.record(entry);
  await auditor.record({ ...entry, outcome: "done" });
  isAway = false;
  await auditor.close();
  expect(stored).toEqual([{ ...entry, outcome: "done" }]);
});
