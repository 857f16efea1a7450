import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import type { ServiceName } from "@inverta/local";
import { Argument, type Command } from "commander";
import { databaseOption } from "../options.ts";
import { print, write } from "../output.ts";
import { openPlatform } from "../platform.ts";

const services: ServiceName[] = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"];
const answerMsMax = 10_000;

export function register(program: Command): void {
  const metrics = program.command("metrics").description("read the services' Prometheus metrics");
  metrics
    .command("show")
    .description("print a service's metrics as Prometheus reads them")
    .addArgument(new Argument("<service>").choices(services))
    .addOption(databaseOption())
    .action(show);
  metrics
    .command("config")
    .description("print a prometheus.yml that scrapes this platform, with the supplied alert rules")
    .action(config);
}

async function show(service: ServiceName, { db }: { db: number }): Promise<void> {
  const address = (await openPlatform()).address(service, db);
  const tls = (await import("@inverta/service/tls")).processTls();
  const { get } = tls ? await import("node:https") : await import("node:http");
  const options = { ...tls, agent: false, signal: AbortSignal.timeout(answerMsMax) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(`${tls ? "https" : "http"}://${address}/metrics`, options, resolve).on("error", (cause) =>
      reject(new Error(`${service} does not answer at ${address}; see "inverta status"`, { cause })),
    );
  });
  const page = await text(response);
  if (response.statusCode !== 200)
    throw new Error(`${service} could not collect its metrics; see "inverta logs ${service}"`);
  await write(page);
}

async function config(): Promise<void> {
  const { scrapeConfiguration } = await import("@inverta/local");
  print(scrapeConfiguration((await openPlatform()).status()));
}
