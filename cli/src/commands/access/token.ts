import type { Token } from "@inverta/api/access/v1/access";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { jsonOption } from "../../options.ts";
import { isoTime, note, print, printJson, printTable } from "../../output.ts";
import { accessClient, type Time, timeOrSpan } from "./access-client.ts";
import { roleJson } from "./grant-text.ts";
import { printRoles } from "./role.ts";

interface TokenOptions {
  role?: string[];
  expires?: Time | "never";
  certificate?: string;
  json: boolean;
}

const roleOption = (): Option =>
  new Option(
    "--role <name>",
    "reader, writer, operator, administrator or one of yours; repeat it for several",
  ).argParser((text, earlier: string[] = []) => [...earlier, ...text.split(",")]);

const expiresOption = (): Option =>
  new Option("--expires <when>", "a time, a span such as 90d, or never").argParser((text) =>
    text === "never" ? text : timeOrSpan("ahead")(text),
  );

export function register(program: Command): void {
  const token = program.command("token").description("give out and revoke the tokens that callers need");
  token
    .command("create")
    .description("make a token, and print its secret this once")
    .argument("<name>", "whose it is, as the audit trail will show")
    .addOption(roleOption().makeOptionMandatory())
    .addOption(expiresOption())
    .option(
      "--certificate <name>",
      "make no secret: a client certificate with this name stands for the token",
    )
    .addOption(jsonOption())
    .addHelpText(
      "after",
      "\nExample:\n  INVERTA_TOKEN=$(inverta token create billing --role writer) node app.js",
    )
    .action(create);
  token
    .command("list")
    .description("list the tokens")
    .option("--all", "the revoked ones too", false)
    .addOption(jsonOption())
    .action(list);
  token
    .command("change")
    .description("give a token other roles or another expiry")
    .argument("<name>", "the token")
    .addOption(roleOption())
    .addOption(expiresOption())
    .addOption(jsonOption())
    .action(change);
  token
    .command("revoke")
    .description("end a token for good, with its streams and sessions")
    .argument("<name>", "the token")
    .addOption(yesOption())
    .action(revoke);
  token
    .command("whoami")
    .description("show the name and the rights of the token in use")
    .addOption(jsonOption())
    .action(whoami);
}

async function create(name: string, { role, expires, certificate, json }: TokenOptions): Promise<void> {
  if (certificate === "") throw new UsageError("the certificate's name must not be empty");
  const expireTime = expires === "never" ? undefined : expires;
  const client = await accessClient();
  const { token, secret } = await client.createToken({
    name,
    roles: role,
    expireTime,
    certificateName: certificate,
  });
  if (json) return printJson({ ...(token && tokenJson(token)), token: secret || null });
  if (!secret) return note(`A client certificate with that name now stands for the token ${name}.`);
  print(secret);
  note(
    `That is the token ${name}. It cannot be shown again. Programs and commands take it from INVERTA_TOKEN.`,
  );
}

async function list({ all, json }: { all: boolean; json: boolean }): Promise<void> {
  const { tokens } = await (await accessClient()).listTokens({ withRevoked: all });
  if (json) printJson({ tokens: tokens.map(tokenJson) });
  else printTokens(tokens);
}

async function change(name: string, { role, expires, json }: TokenOptions): Promise<void> {
  if (!role && !expires) throw new UsageError("give --role or --expires");
  const expiry =
    expires === "never"
      ? ({ case: "neverExpires", value: true } as const)
      : expires && ({ case: "expireTime", value: expires } as const);
  const { token } = await (await accessClient()).changeToken({ name, roles: role, expiry });
  if (!token) throw new Error("the service sent no token");
  if (json) printJson(tokenJson(token));
  else printTokens([token]);
}

async function revoke(name: string, { yes }: { yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Revoke the token ${name}, and back out its open transactions?`);
  await (await accessClient()).revokeToken({ name });
  note(`The token ${name} is revoked.`);
}

async function whoami({ json }: { json: boolean }): Promise<void> {
  const { name, roles } = await (await accessClient()).getCaller({});
  if (json) return printJson({ name, roles: roles.map(roleJson) });
  print(`${name}\n`);
  printRoles(roles);
}

function tokenJson(token: Token): Record<string, string | string[] | null> {
  const { name, roles, certificateName, creator, createTime, expireTime, revokeTime } = token;
  const hasExpired = expireTime && Date.parse(isoTime(expireTime) ?? "") <= Date.now();
  return {
    name,
    state: revokeTime ? "revoked" : hasExpired ? "expired" : "valid",
    roles,
    certificate: certificateName || null,
    created: isoTime(createTime),
    creator,
    expires: isoTime(expireTime),
    revoked: isoTime(revokeTime),
  };
}

function printTokens(tokens: Token[]): void {
  const keys = ["name", "state", "roles", "created", "creator", "expires", "certificate"];
  printTable(
    keys.map((key) => key.toUpperCase()),
    tokens.map(tokenJson).map((token) => keys.map((key) => token[key]?.toString())),
  );
}
