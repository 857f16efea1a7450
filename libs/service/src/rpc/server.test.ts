import { execFile } from "node:child_process";
import { once } from "node:events";
import { connect as connectHttp2, constants } from "node:http2";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { create, createFileRegistry } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema, file_google_protobuf_wrappers } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { Health } from "@inverta/api/grpc/health/v1/health";
import { waitFor } from "@inverta/test/support";
import { InMemorySpanExporter, SimpleSpanProcessor, TracerProvider } from "@opentelemetry/sdk-trace";
import { expect, onTestFinished, test } from "vitest";
import { Gate } from "../access/gate.ts";
import { Flag } from "../flag.ts";
import { createLogger } from "../log.ts";
import { setRecorder } from "../tracing/spans.ts";
import { activeTraceparent, withTraceparent } from "../tracing/trace-context.ts";
import { connectTo } from "./connect-to.ts";
import { MESSAGE_BYTES_MAX } from "./limits.ts";
import { startServer } from "./server.ts";

const types = { inputType: ".google.protobuf.StringValue", outputType: ".google.protobuf.StringValue" };
const Echo = createFileRegistry(
  create(FileDescriptorProtoSchema, {
    name: "echo.proto",
    syntax: "proto3",
    dependency: ["google/protobuf/wrappers.proto"],
    service: [
      {
        name: "Echo",
        method: [
          { name: "Once", ...types },
          { name: "Many", ...types, serverStreaming: true },
        ],
      },
    ],
  }),
  () => file_google_protobuf_wrappers,
).getService("Echo");

const token = "the-token";
const echo = { once: (request) => request };

async function serve(handlers, options = {}) {
  const lines = [];
  const log = createLogger({ service: "x", level: "info" }, { write: (line) => lines.push(line) });
  const stopping = new AbortController();
  const server = await startServer({
    address: { host: "127.0.0.1", port: 0 },
    readiness: new Flag(),
    signal: stopping.signal,
    gate: new Gate({ service: "x", platformToken: token, trail: { write: async () => {} }, log, ...options }),
    log,
    ...options,
  });
  server.mount((router) => router.service(Echo, handlers));
  const stop = () => {
    stopping.abort();
    return server.close();
  };
  onTestFinished(stop);
  const { address } = server;
  return {
    address,
    port: Number(address.split(":")[1]),
    client: connectTo(Echo, address, token),
    lines,
    stop,
  };
}

test("one port answers gRPC and JSON over HTTP/1.1", async () => {
  const { address, client } = await serve(echo);
  expect((await client.once({ value: "a" })).value).toBe("a");
  for (const body of ['"b"', JSON.stringify("c".repeat(300_000))]) {
    const headers = { "content-type": "application/json", authorization: `bearer ${token}` };
    const response = await fetch(`http://${address}/Echo/Once`, { method: "POST", headers, body });
    expect(await response.text()).toBe(body);
  }
});

test.each([undefined, "wrong", `${token}x`])("the token %j opens only health", async (offered) => {
  const { address } = await serve(echo);
  const client = connectTo(Echo, address, offered);
  await expect(client.once({})).rejects.toMatchObject({ code: Code.Unauthenticated });
  await expect(Array.fromAsync(client.many({}))).rejects.toMatchObject({ code: Code.Unauthenticated });
  expect(await connectTo(Health, address, offered).check({})).toMatchObject({ status: 2 });
});

test("a role for callers without a token lets them in, but not those with a wrong one", async () => {
  const { address } = await serve(echo, { anonymousRole: "administrator" });
  expect((await connectTo(Echo, address).once({ value: "a" })).value).toBe("a");
  await expect(connectTo(Echo, address, "wrong").once({})).rejects.toMatchObject({
    code: Code.Unauthenticated,
  });
});

const sqlFailure = (code) =>
  new Error("Failed query: select 1", { cause: Object.assign(new Error(), { code }) });

test.each([
  [new ConnectError("no file 9", Code.NotFound), Code.NotFound, "no file 9"],
  [Object.assign(new Error("line 3: bad"), { name: "InputError" }), Code.InvalidArgument, "line 3: bad"],
  [Object.assign(new Error("format 2"), { name: "NewerImageError" }), Code.FailedPrecondition, "format 2"],
  ...["ENOSPC", "EDQUOT", "EFBIG"].map((code) => [
    Object.assign(new Error("write"), { code }),
    Code.ResourceExhausted,
    "the disk of a folder of the service is full, or a size limit is reached",
  ]),
  [sqlFailure("CONNECTION_CLOSED"), Code.Unavailable, "PostgreSQL is out of reach; try again"],
  [sqlFailure("57P01"), Code.Unavailable, "PostgreSQL is out of reach; try again"],
  [sqlFailure("42601"), Code.Internal, "internal error; the service's log has the cause"],
])("failure %#, of a call or in the middle of a stream, gets its code", async (error, code, rawMessage) => {
  const { client, lines } = await serve({
    once: () => Promise.reject(error),
    async *many() {
      yield {};
      throw error;
    },
  });
  await expect(client.once({})).rejects.toMatchObject({ code, rawMessage });
  await expect(Array.fromAsync(client.many({}))).rejects.toMatchObject({ code, rawMessage });
  expect(lines.join().includes("select 1")).toBe(error.cause !== undefined);
});

test("a peer's error passes on to an HTTP/1.1 caller without the peer's headers", async () => {
  const peer = await serve({ once: () => Promise.reject(new ConnectError("gone", Code.NotFound)) });
  const { address } = await serve(
    { once: (request) => peer.client.once(request) },
    { anonymousRole: "administrator" },
  );
  const headers = { "content-type": "application/json" };
  const response = await fetch(`http://${address}/Echo/Once`, { method: "POST", headers, body: '""' });
  expect(response.headers.get("content-type")).toBe("application/json");
  expect(await response.json()).toEqual({ code: "not_found", message: "gone" });
});

test("large messages pass, up to the limit", async () => {
  const { client } = await serve({ once: ({ value }) => ({ value: "x".repeat(Number(value)) }) });
  expect((await client.once({ value: "12000000".padEnd(12_000_000) })).value).toHaveLength(12_000_000);
  await expect(client.once({ value: String(MESSAGE_BYTES_MAX) })).rejects.toMatchObject({
    code: Code.ResourceExhausted,
  });
});

/** Starts gRPC calls on one connection, and reads no reply. */
function rudeCaller(address) {
  const session = connectHttp2(`http://${address}`).on("error", () => {});
  onTestFinished(() => session.destroy());
  const headers = { ":method": "POST", "content-type": "application/grpc", authorization: `Bearer ${token}` };
  return (path) => session.request({ ...headers, ":path": path }).on("error", () => {});
}

function headerOf(bytes, flag = 0) {
  const header = Buffer.from([flag, 0, 0, 0, 0]);
  header.writeUInt32BE(bytes, 1);
  return header;
}

test.each([
  ["large", headerOf(MESSAGE_BYTES_MAX)],
  ["compressed", headerOf(100, 1)],
])(
  "%s requests beyond a connection's share are refused at their header, and others go on",
  async (_, header) => {
    const { address, client } = await serve(echo);
    const start = rudeCaller(address);
    const calls = Array.from({ length: 6 }, () => start("/Echo/Once"));
    for (const call of calls) call.resume().write(header);
    const [trailers] = await Promise.race(calls.map((call) => once(call, "trailers")));
    expect(decodeURIComponent(trailers["grpc-message"])).toContain("bytes for RPCs in flight are in use");
    expect(trailers["grpc-status"]).toBe(String(Code.ResourceExhausted));
    expect((await client.once({ value: "a" })).value).toBe("a");

    const large = { value: "x".repeat(40_000_000) };
    await expect(client.once(large)).rejects.toMatchObject({ code: Code.ResourceExhausted });
    const headers = { "content-type": "application/json", authorization: `bearer ${token}` };
    const compressed = {
      method: "POST",
      headers: { ...headers, "content-encoding": "gzip" },
      body: gzipSync('"a"'),
    };
    expect((await fetch(`http://${address}/Echo/Once`, compressed)).status).toBe(429);
    for (const call of calls) call.close(constants.NGHTTP2_CANCEL);
    await waitFor(async () => (await fetch(`http://${address}/Echo/Once`, compressed)).ok);
  },
);

test("a reply that is not read counts, and one without room ends its RPC", async () => {
  const reply = { value: "x".repeat(30_000_000) };
  const { address, client } = await serve({ once: ({ value }) => (value ? { value } : reply) });
  const start = rudeCaller(address);
  for (let count = 0; count < 5; count++) start("/Echo/Once").write(headerOf(63_000_000));
  const unread = start("/Echo/Once").end(headerOf(0));
  await once(unread, "response");
  const cut = start("/Echo/Once").end(headerOf(0));
  await new Promise((resolve) => cut.resume().once("close", resolve));
  expect(cut.rstCode).toBe(constants.NGHTTP2_ENHANCE_YOUR_CALM);
  expect((await client.once({ value: "a" })).value).toBe("a");
});

test("a trace continues through a handler's own calls, in a stream too", async () => {
  const exporter = new InMemorySpanExporter();
  const provider = new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter })] });
  setRecorder({ tracer: provider.getTracer("x"), rootRatio: 0 });
  onTestFinished(() => setRecorder(undefined));
  const peer = await serve({ once: () => ({ value: activeTraceparent() }) });
  const { client } = await serve({
    async *many() {
      yield {};
      yield await peer.client.once({});
    },
  });

  await Array.fromAsync(client.many({}));
  expect(exporter.getFinishedSpans()).toEqual([]);

  const traceparent = `00-${"ab".repeat(16)}-${"cd".repeat(8)}-01`;
  const [, reply] = await withTraceparent(traceparent, () => Array.fromAsync(client.many({})));
  const [inner, outer] = exporter.getFinishedSpans();
  expect([outer.name, outer.parentSpanContext.spanId]).toEqual(["Echo/Many", "cd".repeat(8)]);
  expect([inner.name, inner.parentSpanContext.spanId]).toEqual(["Echo/Once", outer.spanContext().spanId]);
  expect(reply.value).toBe(`00-${"ab".repeat(16)}-${inner.spanContext().spanId}-01`);
});

test.each([
  ["waits", (signal) => once(signal, "abort")],
  ["is writing", () => undefined],
])("a handler that %s is cleaned up when its client leaves", async (_, pause) => {
  let cleanedUp = false;
  const { client, lines } = await serve({
    async *many(_, { signal }) {
      try {
        for (;;) {
          yield { value: "x".repeat(10_000) };
          await pause(signal);
        }
      } finally {
        cleanedUp = true;
      }
    },
  });
  const leaving = new AbortController();
  await client.many({}, { signal: leaving.signal })[Symbol.asyncIterator]().next();
  leaving.abort();
  await waitFor(() => cleanedUp);
  expect(lines).toEqual([]);
});

test("at shutdown a stream fails as unavailable, though its handler just returns", async () => {
  const { client, stop } = await serve({
    async *many(_, { signal }) {
      yield {};
      await once(signal, "abort");
    },
  });
  const stream = client.many({})[Symbol.asyncIterator]();
  await stream.next();
  await stop();
  await expect(stream.next()).rejects.toMatchObject({ code: Code.Unavailable });
});

test("neither a stuck handler nor a silent connection holds up shutdown, and the client returns", async () => {
  const { client, port, stop } = await serve({
    async *many() {
      yield {};
      await new Promise(() => {});
    },
  });
  const silent = connect(port, "127.0.0.1");
  const silentClosed = once(silent, "close");
  const stream = client.many({})[Symbol.asyncIterator]();
  await stream.next();
  await stop();
  await silentClosed;
  await expect(stream.next()).rejects.toThrow(ConnectError);
  await expect(client.once({})).rejects.toMatchObject({ code: Code.Unavailable });

  await serve(echo, { address: { host: "127.0.0.1", port } });
  expect((await client.once({ value: "again" })).value).toBe("again");
});

test.each([
  "not HTTP\r\n\r\n",
  "POST /Echo/Once HTTP/1.0\r\n\r\n",
  "POST /Echo/Once HTTP/1.0\r\nHost: [\r\n\r\n",
])("the malformed request %j is refused, and the server goes on", async (request) => {
  const { client, port } = await serve(echo);
  const socket = connect(port, "127.0.0.1");
  socket.write(request);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 400/);
  expect((await client.once({ value: "a" })).value).toBe("a");
});

test("a process that has made a call and left a stream exits by itself", async () => {
  const { address } = await serve(echo);
  const source = `
    import { Health } from "@inverta/api/grpc/health/v1/health";
    import { connectTo } from "@inverta/service/client";
    const health = connectTo(Health, "${address}");
    console.log((await health.check({})).status);
    for await (const state of health.watch({})) break;`;
  const running = promisify(execFile)(process.execPath, ["--input-type=module", "--eval", source], {
    cwd: import.meta.dirname,
  });
  onTestFinished(() => running.child.kill());
  expect((await running).stdout).toBe("2\n");
});

test("a client lets go of a stream's messages while the stream goes on", async () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const { client } = await serve({
    async *many() {
      for (;;) yield { value: "entry" };
    },
  });
  const stream = client.many({})[Symbol.asyncIterator]();
  const first = new WeakRef((await stream.next()).value);

  await waitFor(async () => {
    await stream.next();
    collectGarbage();
    return first.deref() === undefined;
  });
});
