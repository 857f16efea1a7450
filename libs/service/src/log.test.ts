import { expect, test } from "vitest";
import { createLogger } from "./log.ts";

function capture(write) {
  let output = "";
  const stream = {
    write(line) {
      output += line;
    },
  };
  write(createLogger({ service: "x", level: "info", secrets: ['long"secret-1'] }, stream));
  return output;
}

test("secrets are removed from keys, text and URLs, and the line stays JSON", () => {
  const output = capture((log) =>
    log.info({ user: { password: "abc" }, url: "nats://me:pw@host:1" }, 'it is long"secret-1'),
  );
  expect(JSON.parse(output)).toMatchObject({
    service: "x",
    user: { password: "[redacted]" },
    url: "nats://[redacted]@host:1",
    msg: "it is [redacted]",
  });
});

test.each([
  ["with a message", (log, err) => log.error({ err }, "failed")],
  ["alone", (log, err) => log.error(err)],
  ["as a property alone", (log, err) => log.error({ err })],
])("a failed query logged %s shows its cause, but no parameters or row values", (_, write) => {
  const cause = Object.assign(new Error("duplicate key"), { code: "23505", detail: "Key (name)=(SMITH)" });
  const output = capture((log) => write(log, new Error("Failed query: insert $1\nparams: SMITH", { cause })));
  expect(JSON.parse(output).err).toMatchObject({
    message: "Failed query: insert $1",
    cause: { code: "23505" },
  });
  expect(output).not.toContain("SMITH");
});
