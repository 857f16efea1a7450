import type { PlatformStatus, PortChoice } from "@inverta/local";
import { type Command, Option } from "commander";
import { describeFailure } from "../failure.ts";
import { interruption } from "../interruption.ts";
import { jsonOption } from "../options.ts";
import { note, print, printJson, printTable } from "../output.ts";
import { isDeployed, openPlatform, type Platform } from "../platform.ts";

interface UpOptions {
  detach?: boolean;
  demo?: boolean;
  ports: PortChoice;
}

export function register(program: Command): void {
  program
    .command("up")
    .description("start PostgreSQL, NATS and every service, with their data in INVERTA_HOME")
    .option("--detach", "return when all are ready, and leave them running")
    .addOption(
      new Option("--ports <choice>", "auto picks free ports").choices(["default", "auto"]).default("default"),
    )
    .option("--demo", "add generated files, and follow one transaction through the services")
    .action(up);
  program.command("down").description("stop the platform; its data stays").action(down);
  program
    .command("status")
    .description("show the endpoints and the state of each service")
    .addOption(jsonOption())
    .action(status);
  program
    .command("console")
    .description("print a link that signs you in to the web console")
    .action(async () => print(await consoleLink(await openPlatform())));
  program
    .command("upgrade-postgres")
    .description("move a stopped platform's own PostgreSQL to a later major version")
    .requiredOption("--to <programs>", 'the bin folder of that version, or "packaged" for the one from npm')
    .action(upgrade);
}

async function up(options: UpOptions): Promise<void> {
  const signal = interruption();
  const { homeFolder, Supervisor, startDetached } = await import("@inverta/local");
  const start = { home: homeFolder(), ports: options.ports, signal, onNotice: note };
  if (options.detach) {
    await startDetached(start);
    await whenReady(start.home, options);
    return;
  }
  try {
    const supervisor = await Supervisor.start(start);
    try {
      await whenReady(start.home, options);
      await supervisor.stopped;
    } finally {
      await supervisor.stop();
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

/** All that `up` does on the ready platform, in the foreground or detached. */
async function whenReady(home: string, { detach, demo }: UpOptions): Promise<void> {
  const platform = await openPlatform(home);
  if (demo) {
    const { runDemo } = await import("../demo/index.ts");
    await runDemo(platform, interruption()).catch((error: unknown) => {
      interruption().throwIfAborted();
      // The platform itself is up, and the user may need it to mend what stopped the demo.
      note(`The demo stopped: ${describeFailure(error)}`);
      if (detach) process.exitCode = 1;
    });
    print();
  }
  printEndpoints(platform.status());
  print();
  print(`Open the console: ${await consoleLink(platform)}`);
  note(detach ? 'Inverta is ready. "inverta down" stops it.' : "Inverta is ready. Ctrl-C stops it.");
}

async function consoleLink({ status, token, isOwner }: Platform): Promise<string> {
  const { issuePass } = await import("@inverta/service/console-pass");
  const link = new URL(status().endpoints.console);
  link.hash = `token=${encodeURIComponent(isOwner ? issuePass(token) : token)}`;
  return link.href;
}

async function down(): Promise<void> {
  const { homeFolder, stopPlatform } = await import("@inverta/local");
  const home = homeFolder();
  note((await stopPlatform(home)) ? "Inverta has stopped." : `No platform is running in ${home}.`);
}

async function upgrade({ to }: { to: string }): Promise<void> {
  const { homeFolder, upgradePostgres } = await import("@inverta/local");
  const moved = await upgradePostgres(homeFolder(), to, interruption());
  print(`Moved from PostgreSQL ${moved.from} to ${moved.to}. Delete ${moved.oldFolder} when all is well.`);
}

async function status({ json }: { json: boolean }): Promise<void> {
  if (isDeployed()) return deployedStatus(json);
  const current = (await openPlatform()).status();
  if (json) return printJson(current);
  printEndpoints(current);
  print();
  printTable(
    ["SERVICE", "DB", "STATE", "PID", "RESTARTS", "ADDRESS", "DIRECT CALLS"],
    current.services.map(({ name, db, state, pid, restarts, address, callAddress }) => [
      name,
      db,
      state,
      pid,
      restarts,
      address,
      callAddress,
    ]),
  );
}

async function deployedStatus(json: boolean): Promise<void> {
  const services = await (await import("../deployed-platform.ts")).deployedServices(await openPlatform());
  if (json) return printJson({ services });
  printTable(
    ["SERVICE", "DB", "STATE", "ADDRESS"],
    services.map(({ name, db, state, address }) => [name, db, state, address]),
  );
}

/** Terminals end up in screenshots and logs, so only `status --json` shows the passwords. */
function printEndpoints({ endpoints, home, tokenFile, tls }: PlatformStatus): void {
  const withoutCredentials = (url: string): string => url.replace(/(?<=\/\/)[^/]*@|[?#].*/g, "");
  printTable(
    [],
    [
      ...Object.entries(endpoints).map(([name, endpoint]) => [name, withoutCredentials(endpoint)]),
      ["home", home],
      ["token", `${tokenFile} (the platform's own; "inverta token create" makes one for a program)`],
      ...(tls ? [["tls", tls.cert ? "mutual" : "on"]] : []),
    ],
  );
}
