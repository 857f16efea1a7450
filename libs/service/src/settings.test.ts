import { expect, test } from "vitest";
import { checkListener, commonSettings, natsSettings, postgresSettings } from "./common-settings.ts";
import { natsOptionsOf } from "./nats-options.ts";
import { readSettings, SettingError, secretsOf, setting } from "./settings.ts";

const settings = {
  ...commonSettings,
  ...postgresSettings,
  limit: setting.integer({ env: "LIMIT", default: 5, min: 1, max: 9, help: "A limit." }),
  peer: setting.optional(setting.address({ env: "PEER", help: "A peer." })),
};
const valid = { INVERTA_TOKEN: "the-token", INVERTA_POSTGRES_URL: "postgres://user:p%40ss@localhost/db" };

test("defaults fill in what is missing or empty", () => {
  expect(readSettings(settings, { ...valid, LIMIT: "" })).toMatchObject({
    limit: 5,
    peer: undefined,
    natsUrl: undefined,
    listen: { host: "127.0.0.1", port: 0 },
    allowPlaintextOnNetwork: false,
  });
});

test("values may carry the line end or the capitals of an edited file", () => {
  const environment = { ...valid, LIMIT: "7\r", INVERTA_LOG_LEVEL: "WARN", INVERTA_LISTEN: "[::1]:80" };
  expect(readSettings(settings, environment)).toMatchObject({
    limit: 7,
    logLevel: "warn",
    listen: { host: "::1", port: 80 },
  });
});

test.each([
  ["LIMIT", "10", 'LIMIT must be a whole number from 1 to 9, not "10"'],
  ["LIMIT", "0x2", 'LIMIT must be a whole number from 1 to 9, not "0x2"'],
  ["LIMIT", "1\n2", 'LIMIT must be a whole number from 1 to 9, not "1\\n2"'],
  ["PEER", "localhost:0", 'PEER must be host:port, not "localhost:0"'],
  ["PEER", "nats://user:secret@localhost:1", "PEER must be host:port"],
  ["INVERTA_LISTEN", "localhost:65536", 'INVERTA_LISTEN must be host:port, not "localhost:65536"'],
  ["INVERTA_TOKEN", "two words", "INVERTA_TOKEN must be printable ASCII without blanks"],
  [
    "INVERTA_NATS_URL",
    "nats://u:100%@localhost",
    "INVERTA_NATS_URL must be a URL starting with nats:// or tls://",
  ],
  ["INVERTA_NATS_URL", "localhost:4222", "INVERTA_NATS_URL must be a URL starting with nats:// or tls://"],
  ["OTEL_TRACES_SAMPLER_ARG", "2", 'OTEL_TRACES_SAMPLER_ARG must be a number from 0 to 1, not "2"'],
])("%s=%j is refused by name, without showing a secret", (env, text, message) => {
  expect(() => readSettings(settings, { ...valid, [env]: text })).toThrow(new SettingError(message));
});

test("a service can require NATS", () => {
  expect(() => readSettings({ ...settings, ...natsSettings }, valid)).toThrow(/^INVERTA_NATS_URL is not set/);
});

test("the secrets are the token and the passwords of URLs", () => {
  expect(secretsOf(settings, readSettings(settings, valid))).toEqual(["the-token", "p%40ss", "p@ss"]);
});

test.each(["127.0.0.1", "127.8.9.10", "::1", "localhost"])("a listener on %s needs no consent", (host) => {
  expect(() => checkListener("X", { host, port: 1 }, { allowPlaintextOnNetwork: false })).not.toThrow();
});

test.each(["0.0.0.0", "::", "192.0.2.1", "127.0.0.1.invalid"])("a listener on %s needs consent", (host) => {
  expect(() => checkListener("X", { host, port: 1 }, { allowPlaintextOnNetwork: false })).toThrow(
    /^X is .*INVERTA_ALLOW_PLAINTEXT_ON_NETWORK=true/,
  );
  expect(() => checkListener("X", { host, port: 1 }, { allowPlaintextOnNetwork: true })).not.toThrow();
});

test("a NATS URL's credentials become connection options", () => {
  expect(natsOptionsOf("nats://me:p%40ss@localhost:9")).toEqual({
    servers: "localhost:9",
    user: "me",
    pass: "p@ss",
  });
  expect(natsOptionsOf("tls://abc@localhost")).toEqual({
    servers: "localhost",
    token: "abc",
    tls: { host: "localhost" },
  });
});
