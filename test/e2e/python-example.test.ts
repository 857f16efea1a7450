import { execFile, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { startNucleus, temporaryFolder } from "../support/index.ts";

const root = resolve(import.meta.dirname, "../..");

/** The one on the PATH may not see the system's packages. */
const python = ["/usr/bin/python3", "python3"].find(
  (command) => spawnSync(command, ["-c", "import grpc, grpc_tools.protoc, google.protobuf"]).status === 0,
);

test("the Python example stores, commits, finds and reads a record", async ({ skip }) => {
  if (!python) {
    const missing = "it needs python3-grpcio, python3-grpc-tools and python3-protobuf";
    if (process.env.INVERTA_TEST_REQUIRE_PYTHON) throw new Error(missing);
    return skip(missing);
  }
  const stubs = temporaryFolder();
  const run = (...args: string[]) =>
    promisify(execFile)(python, args, { cwd: root, env: { ...process.env, PYTHONPATH: stubs } });
  await run(
    "-m",
    "grpc_tools.protoc",
    "-Iproto",
    `--python_out=${stubs}`,
    `--grpc_python_out=${stubs}`,
    "inverta/call/v1/direct_call.proto",
    "inverta/access/v1/right.proto",
  );
  const nucleus = await startNucleus();
  const file = await nucleus.defineFile(readFileSync(resolve(root, "examples/python/parts.fdt"), "utf8"));

  const { stdout } = await run(
    "examples/python/store_and_find.py",
    nucleus.service.callAddress,
    String(file),
  );
  expect(stdout).toBe("stored ISN 1\nfound 1\nread WASHER 250\n");
  // Only a committed record can be held by another user.
  expect(
    await nucleus.client.session().call({ command: "L4", option1: "R", file, isn: 1, formatBuffer: "AB." }),
  ).toMatchObject({ response: 0, recordBuffer: Buffer.from("0250") });
});
