import type { Client } from "@connectrpc/connect";
import type { GatewayService, Listener } from "@inverta/api/gateway/v1/gateway";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../confirm.ts";
import { UsageError } from "../failure.ts";
import { connectGateway } from "../gateway.ts";
import { databaseOption, jsonOption, wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { registerAttaching } from "./routing/attach.ts";
import { registerSessions } from "./routing/sessions.ts";

interface ListenOptions {
  db: number;
  anyDb?: boolean;
  host: string;
  port?: number;
  role?: string;
  clientCertificates?: boolean;
  tls?: boolean;
  openToAnyone?: boolean;
  json: boolean;
}

export function register(program: Command): void {
  const gateway = program
    .command("gateway")
    .description("ADATCP ports, attached databases, and the sessions of gateways");
  gateway
    .command("listen")
    .description("open a port, and keep it across restarts")
    .addOption(databaseOption())
    .addOption(new Option("--any-db", "let each call name its database").conflicts("db"))
    .option("--port <port>", "default: a free one", wholeNumber(1, 65_535))
    .option("--host <address>", "the IP address to listen on", "127.0.0.1")
    .option("--role <role>", "the role of whoever connects")
    .addOption(
      new Option("--client-certificates", "demand TLS, and a certificate that a token stands for").conflicts(
        "role",
      ),
    )
    .option("--tls", "speak TLS (adatcps)")
    .option("--open-to-anyone", "accept that, beyond loopback, anyone who reaches the port has the role")
    .addOption(jsonOption())
    .action(listen);
  gateway.command("list").description("list the ports").addOption(jsonOption()).action(list);
  gateway
    .command("close")
    .description("close a port, and back out the transactions of its connections")
    .argument("<port>", "the port", wholeNumber(1, 65_535))
    .addOption(yesOption())
    .action(close);
  registerAttaching(gateway);
  registerSessions(gateway);
}

async function listenerApi(): Promise<Client<typeof GatewayService>> {
  return connectGateway((await import("@inverta/api/gateway/v1/gateway")).GatewayService);
}

function describe({ host, port, database, role, tls }: Listener): {
  url: string;
  port: number;
  db: number | null;
  role: string | null;
} {
  const url = `${tls ? "adatcps" : "adatcp"}://${host.includes(":") ? `[${host}]` : host}:${port}`;
  return { url, port, db: database || null, role: role || null };
}

async function listen({
  db,
  anyDb,
  host,
  port,
  role,
  clientCertificates,
  tls,
  openToAnyone,
  json,
}: ListenOptions): Promise<void> {
  if (!role && !clientCertificates)
    throw new UsageError("ADATCP carries no credentials, so give --role or --client-certificates");
  const wanted = { host, port, database: anyDb ? 0 : db, role, tls: tls || clientCertificates };
  const { listener } = await (await listenerApi()).addListener({ listener: wanted, openToAnyone });
  if (listener) json ? printJson(describe(listener)) : print(describe(listener).url);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { listeners } = await (await listenerApi()).listListeners({});
  const rows = listeners.flatMap(({ listener, connections, problem }) =>
    listener ? { ...describe(listener), connections, problem: problem || null } : [],
  );
  if (json) return printJson({ listeners: rows });
  printTable(
    ["URL", "DB", "ROLE", "CONNECTIONS", "PROBLEM"],
    rows.map(({ url, db, role, connections, problem }) => [
      url,
      db ?? "any",
      role ?? "by certificate",
      connections,
      problem,
    ]),
  );
}

async function close(port: number, { yes }: { yes: boolean }): Promise<void> {
  const gateway = await listenerApi();
  if (!yes) await confirm(`Close port ${port} and its connections?`);
  await gateway.removeListener({ port });
  print(`Port ${port} is closed.`);
}
