// What a container platform or an init system runs in place of `up`.

import type { ServiceName } from "@inverta/local";
import { parseServers } from "@inverta/service/server-urls";
import { Argument, type Command, Option } from "commander";
import { describeFailure, rootCause, UsageError } from "../failure.ts";
import { databaseOption } from "../options.ts";
import { print } from "../output.ts";
import { serviceNames } from "../services.ts";

export function register(program: Command): void {
  program
    .command("serve")
    .description("run one service in the foreground, with the settings in the environment")
    .addArgument(new Argument("<service>").choices(serviceNames))
    .action(serve);
  program
    .command("init")
    .description("prepare the PostgreSQL in INVERTA_POSTGRES_URL, and create a database unless it is there")
    .addOption(databaseOption().env("INVERTA_DATABASE"))
    .addOption(
      new Option("--edition <edition>", "whose rules and encoding a new database follows")
        .choices(["open", "mainframe"])
        .default("open"),
    )
    .action(init);
  program
    .command("secrets")
    .description("print new secrets for a deployment, as the lines of an .env file")
    .action(secrets);
}

async function serve(name: ServiceName): Promise<void> {
  const { becomeService } = await import("@inverta/local");
  // A command exits at once on these, whereas a service must first stop in order.
  process.removeAllListeners("uncaughtException");
  process.stdout.removeAllListeners("error");
  await becomeService(name);
}

async function init({ db, edition }: { db: number; edition: "open" | "mainframe" }): Promise<void> {
  const url = process.env.INVERTA_POSTGRES_URL?.trim() ?? "";
  if (!/^postgres(ql)?$/.test(parseServers(url)?.scheme ?? ""))
    throw new UsageError(
      "INVERTA_POSTGRES_URL must be a URL such as postgres://user:password@host:port/database",
    );
  const catalog = (await import("@inverta/catalog")).openCatalog(url, { applicationName: "inverta-init" });
  try {
    await catalog.migrate();
    const isNew = await catalog.databases.create({ number: db, edition });
    print(isNew ? `Created database ${db} (${edition} edition).` : `Database ${db} is there.`);
  } catch (cause) {
    const reason = describeFailure(rootCause(cause));
    throw new Error(`cannot set up the catalog in PostgreSQL: ${reason} (see "inverta doctor")`, { cause });
  } finally {
    await catalog.close();
  }
}

async function secrets(): Promise<void> {
  const { deploymentSecrets } = await import("@inverta/local");
  for (const [name, value] of Object.entries(await deploymentSecrets())) print(`${name}=${value}`);
}
