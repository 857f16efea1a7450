import type { ServiceName } from "@inverta/local";
import { Argument, type Command } from "commander";
import { databaseOption } from "../options.ts";
import { print, write } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { readPage, serviceNames } from "../services.ts";

export function register(program: Command): void {
  const metrics = program.command("metrics").description("read the services' Prometheus metrics");
  metrics
    .command("show")
    .description("print a service's metrics as Prometheus reads them")
    .addArgument(new Argument("<service>").choices(serviceNames))
    .addOption(databaseOption())
    .action(show);
  metrics
    .command("config")
    .description("print a prometheus.yml that scrapes this platform, with the supplied alert rules")
    .action(config);
}

async function show(service: ServiceName, { db }: { db: number }): Promise<void> {
  const address = (await openPlatform()).address(service, db);
  const { status, text } = await readPage(address, "/metrics").catch((cause: unknown) => {
    throw new Error(`${service} does not answer at ${address}; see "inverta status"`, { cause });
  });
  if (status !== 200)
    throw new Error(`${service} could not collect its metrics; see "inverta logs ${service}"`);
  await write(text);
}

async function config(): Promise<void> {
  const { scrapeConfiguration } = await import("@inverta/local");
  print(scrapeConfiguration((await openPlatform()).status()));
}
