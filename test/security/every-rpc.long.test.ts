// Finds every RPC from the descriptors, so one that is added is covered here or fails here.

import { globSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { DescMessage, DescMethod, DescService } from "@bufbuild/protobuf";
import { getOption, ScalarType } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { createAsyncIterable } from "@connectrpc/connect/protocol";
import { Right, right as rightOption } from "@inverta/api/access/v1/right";
import { ExtractPositionService } from "@inverta/api/cdc/v1/extract_position";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { ConsoleService } from "@inverta/api/console/v1/console";
import { Health } from "@inverta/api/grpc/health/v1/health";
import { JobService } from "@inverta/api/postprocess/v1/job";
import { HistoryService } from "@inverta/api/review/v1/history";
import { ReportAction, ReviewService } from "@inverta/api/review/v1/review";
import { connect } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { describe, expect, test } from "vitest";
import { startPlatform, waitFor } from "../support/index.ts";
import { Administrator } from "./rig.ts";

const root = resolve(import.meta.dirname, "../..");
const { READ, HOLD, UPDATE, OPERATE, ADMINISTER, SIGNED_IN } = Right;
const byFile: Right[] = [READ, HOLD, UPDATE];

const modules = await Promise.all(
  globSync(`${root}/libs/api/src/generated/inverta/**/*_pb.ts`).map((path) => import(path)),
);
const methods = modules
  .flatMap((module) => Object.values<DescService>(module))
  .flatMap((exported) => (exported.kind === "service" ? exported.methods : []));
const rightOf = (method: DescMethod): Right => getOption(method, rightOption) || ADMINISTER;
const nameOf = ({ parent, name }: DescMethod): string => `${parent.name}.${name}`;

const platform = await startPlatform();
const administrator = new Administrator(platform);

/** The addresses of each service, as the listeners themselves tell. */
const listeners = new Map<string, string[]>();
for (const { name, address, callAddress } of platform.status().services) {
  if (name === "postgres" || name === "nats") continue;
  for (const at of callAddress ? [address, callAddress] : [address])
    for (const service of Object.keys((await connectTo(Health, at).list({})).statuses))
      listeners.set(service, [...(listeners.get(service) ?? []), at]);
}

// Its health check lists only what the gate guards, and it leaves the guarding to the services that it calls.
listeners.set(ConsoleService.typeName, [platform.service("console").address]);

const allBut = new Map<Right, string>();
for (const lacking of [...byFile, OPERATE, ADMINISTER]) {
  const others = [...byFile, OPERATE].filter((right) => right !== lacking).map((right) => ({ right }));
  allBut.set(lacking, await administrator.token(`all-but-${lacking}`, ...others));
}
const onFile = (database: number, file: number) => byFile.map((right) => ({ right, database, file }));
const otherFile = await administrator.token("other-file", ...onFile(1, 2), ...onFile(2, 1), ...onFile(2, 0));
const ownFile = await administrator.token("own-file", ...onFile(1, 1));
const allFiles = await administrator.token("all-files", ...onFile(0, 0));

// One of everything that has a name, on file 1.
const one = { name: "one", database: 1, files: [1] };
await administrator.defineFiles(1, 2);
await administrator.client(SubscriptionService, "cdc").subscribe(one);
await administrator
  .client(TargetService, "cdc")
  .addTarget({ ...one, url: platform.endpoints.postgres, schema: "one" });
await administrator
  .client(JobService, "postprocess")
  .saveProfile({ name: "one", profile: { files: [{ file: 1 }] } });
const { position } = await administrator.client(ExtractPositionService, "cdc").openPosition(one);

const fieldValues = {
  ...one,
  file: 1,
  isn: 1,
  limit: 1,
  fieldsJson: "{}",
  id: position?.id,
  statements: "SELECT ALL FROM FILE 1\nDISPLAY ALL\nEND",
};

/** A request about file 1 of database 1, by the names of its fields. */
function aboutFileOne(schema: DescMessage): object {
  const entries = schema.fields.flatMap((field) => {
    const nested = field.message?.typeName.startsWith("inverta.") && aboutFileOne(field.message);
    const isAbout = nested && ["database", "file", "files"].some((key) => key in nested);
    const value = field.message
      ? isAbout && (field.fieldKind === "list" ? [nested] : nested)
      : fieldValues[field.localName];
    if (
      !value ||
      (field.localName === "id" && field.scalar !== ScalarType.STRING) ||
      field.localName === "components" ||
      // A store, since an update begins with a read.
      (field.localName === "isn" && schema.name === "ChangeRecordRequest")
    )
      return [];
    return [
      field.oneof ? [field.oneof.localName, { case: field.localName, value }] : [field.localName, value],
    ];
  });
  return Object.fromEntries(entries);
}

/** How the call ends, or "ok" if it gets as far as a first reply. Unserved methods fail here. */
function outcomes(method: DescMethod, token: string | undefined, request: object = {}): Promise<string[]> {
  const addresses = listeners.get(method.parent.typeName) ?? [];
  expect(addresses, "the listeners that serve it").not.toEqual([]);
  return Promise.all(
    addresses.map(async (address) => {
      const isUpload = ["client_streaming", "bidi_streaming"].includes(method.methodKind);
      const input = isUpload ? createAsyncIterable([request]) : request;
      const leaving = new AbortController();
      try {
        const reply = connectTo(method.parent, address, token)[method.localName](input, {
          signal: leaving.signal,
        });
        await (reply instanceof Promise ? reply : reply[Symbol.asyncIterator]().next());
        return "ok";
      } catch (error) {
        return Code[ConnectError.from(error).code];
      } finally {
        leaving.abort();
      }
    }),
  );
}

const expectAll = async (found: Promise<string[]>, outcome: string): Promise<void> =>
  expect([...new Set(await found)]).toEqual([outcome]);

test("the descriptors have every RPC in proto/", () => {
  const sources = globSync(`${root}/proto/inverta/**/*.proto`).map((path) => readFileSync(path, "utf8"));
  const declared = sources.flatMap((source) =>
    [...source.matchAll(/^\s*rpc (\w+)/gm)].map(([, name]) => name),
  );
  expect(declared.length).toBeGreaterThan(100);
  expect(methods.map(({ name }) => name).sort()).toEqual(declared.sort());
});

/** What they send cannot be told apart by file. */
const needWholeDatabase = ["PlogService.ReadLog", "PlogService.CopySegments", "LogFileService.FetchLogFile"];

describe.each(methods.map((method) => [nameOf(method), method] as const))("%s", (name, method) => {
  const right = rightOf(method);

  test("refuses a caller with no token, and one with a wrong one", async () => {
    await expectAll(outcomes(method, undefined), "Unauthenticated");
    await expectAll(outcomes(method, `${ownFile}0`), "Unauthenticated");
  });

  if (right === SIGNED_IN) return;
  test("refuses a token that has every other right", () =>
    expectAll(outcomes(method, allBut.get(right), aboutFileOne(method.input)), "PermissionDenied"));

  if (!byFile.includes(right)) return;
  test("refuses a token for other files, and takes one for these", async () => {
    const request = aboutFileOne(method.input);
    await expectAll(outcomes(method, otherFile, request), "PermissionDenied");
    const needsAll = needWholeDatabase.includes(name);
    if (needsAll) await expectAll(outcomes(method, ownFile, request), "PermissionDenied");
    for (const outcome of await outcomes(method, needsAll ? allFiles : ownFile, request))
      expect(outcome).not.toMatch(/PermissionDenied|Unauthenticated|Unimplemented|Internal/);
  });
});

test("only these methods take any token", () => {
  expect(
    methods
      .filter((method) => rightOf(method) === SIGNED_IN)
      .map(nameOf)
      .sort(),
  ).toEqual([
    "AccessService.GetCaller",
    "ConsoleService.CompareDefinitions",
    "ConsoleService.GetFile",
    "ConsoleService.GetReadings",
    "ConsoleService.ReadDefinition",
    "DatabaseService.ListDatabases",
    "DirectCallService.Call",
    "DirectCallService.CallStream",
    "DirectoryService.FindDatabase",
    "DirectoryService.ListDatabases",
    "ExtractPositionService.ListPositions",
    "JobService.ListRuns",
    "SubscriptionService.GetSubscription",
    "SubscriptionService.ListSubscriptions",
  ]);
});

test("readers see the state of what follows their own files, and of nothing else", async () => {
  for (const [token, count, outcome] of [
    [ownFile, 1, "ok"],
    [otherFile, 0, "PermissionDenied"],
  ] as const) {
    const { subscriptions } = await administrator
      .client(SubscriptionService, "cdc", token)
      .listSubscriptions({});
    const { positions } = await administrator.client(ExtractPositionService, "cdc", token).listPositions(one);
    expect([subscriptions.length, positions.length]).toEqual([count, count]);
    for (const method of [SubscriptionService.method.getSubscription, JobService.method.listRuns])
      await expectAll(outcomes(method, token, { name: "one" }), outcome);
  }
});

test("a request that names no file, or more than the token's, needs them all", async () => {
  const methodNamed = (name: string) => methods.find((method) => method.name === name) as DescMethod;
  for (const [name, request] of [
    ["ExtractRecords", { database: 1 }],
    ["ExtractRecords", { database: 1, files: [1, 2] }],
    ["ExportFiles", { database: 1 }],
    ["OpenPosition", { database: 1, name: "all" }],
    ["PrintLog", { range: one, filter: { contents: true } }],
    ["Select", { database: 1, statements: "SELECT ALL FROM USER\nDISPLAY ALL\nEND" }],
    ["Select", { database: 1, statements: fieldValues.statements, checkpointFile: 1 }],
    [
      "Run",
      {
        profile: {
          files: [
            {
              file: 1,
              components: [
                { file: 1, minIsn: 1 },
                { file: 2, minIsn: 1000 },
              ],
            },
          ],
        },
      },
    ],
  ] as const)
    expect([name, await outcomes(methodNamed(name), ownFile, request)]).toEqual([name, ["PermissionDenied"]]);
});

test("a report on record buffers needs the right to read, live and in its history", async () => {
  const review = administrator.client(ReviewService, "review");
  const reports = { shown: ["RB", ""], tested: ["CMD", "VB EQ 'A'"], harmless: ["FB", ""] };
  for (const [name, [field, rules]] of Object.entries(reports)) {
    const fields = [{ name: field, key: true }, { name: "COMMANDS" }];
    await review.saveReport({ definition: { name, fields, rules, options: { history: true } } });
    await review.startReport({ name });
  }
  await using client = connect({ home: platform.home });
  await client.session().call({ command: "S1", file: 1, searchBuffer: "AA,1.", valueBuffer: "A" });

  for (const name of Object.keys(reports)) {
    await waitFor(async () => (await review.showReport({ name })).table?.rows.length);
    await review.controlReport({ name, action: ReportAction.CLOSE });
    for (const [method, request] of [
      [ReviewService.method.showReport, { name }],
      [ReviewService.method.watchReport, { show: { name } }],
      [HistoryService.method.showHistory, { range: { name } }],
    ] as const) {
      await expectAll(
        outcomes(method, allBut.get(READ), request),
        name === "harmless" ? "ok" : "PermissionDenied",
      );
      await expectAll(outcomes(method, allBut.get(UPDATE), request), "ok");
    }
  }
});
