import {
  homeFolder,
  LogReader,
  type Obstacle,
  obstaclesToStart,
  type PlatformStatus,
  readStatus,
} from "@inverta/local";
import { describeFailure } from "../failure.ts";
import { openPlatform, type Platform } from "../platform.ts";
import { serviceNames } from "../services.ts";
import { checkFolder } from "./files.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";
import { checkNats } from "./nats.ts";
import { checkPostgres } from "./postgres.ts";
import { checkWork } from "./work.ts";

const remedies: Record<Obstacle["subject"], string> = {
  TLS: "Correct the INVERTA_TLS_ settings and INVERTA_HOST, or unset them to stay on loopback.",
  ports: 'Stop what has the port, or start with "--ports auto".',
  PostgreSQL: "Install that version, and let INVERTA_POSTGRES_PROGRAMS name its bin folder.",
  NATS: "Install that version of nats-server, and put it on PATH.",
};

export async function examineHome(): Promise<Finding[]> {
  const home = homeFolder();
  const folder = checkFolder("INVERTA_HOME", home);
  if (folder.state === "problem") return [folder];
  let status: PlatformStatus;
  try {
    status = readStatus(home);
  } catch (error) {
    return [folder, ...(await examineStopped(home, describeFailure(error)))];
  }
  return [folder, ...(await examineRunning(status))];
}

async function examineStopped(home: string, reason: string): Promise<Finding[]> {
  if (!reason.startsWith("no platform"))
    return [problem("platform", reason, 'If that lasts, "inverta logs --level warn" says why.')];
  const [postgres, nats] = [process.env.INVERTA_POSTGRES_URL, process.env.INVERTA_NATS_URL];
  const obstacles = await obstaclesToStart(home);
  return [
    ...obstacles.map(({ subject, message }) =>
      (subject === "ports" ? warning : problem)(subject, message, remedies[subject]),
    ),
    ...(postgres ? await checkPostgres(postgres, false) : []),
    ...(nats ? await checkNats(nats) : []),
    problem(
      "platform",
      `none is running in ${home}`,
      'Run "inverta up", or set INVERTA_HOME to the right folder.',
    ),
  ];
}

async function examineRunning({ home, endpoints, services }: PlatformStatus): Promise<Finding[]> {
  let platform: Platform;
  try {
    platform = await openPlatform();
  } catch (error) {
    return [problem("settings", describeFailure(error), "Correct that in this command's environment.")];
  }
  const servers = await Promise.all([checkPostgres(endpoints.postgres, true), checkNats(endpoints.nats)]);
  // The servers have been asked themselves.
  const shown = services.filter(
    ({ name, state }) => state !== "ready" || serviceNames.some((known) => known === name),
  );
  const ready = serviceNames.filter((name) =>
    services.some((each) => each.name === name && each.state === "ready"),
  );
  return [
    ...servers.flat(),
    ...shown.map((service) => processFinding(home, service)),
    ...(await checkWork(platform, ready)),
  ];
}

function processFinding(
  home: string,
  { name, db, state, address }: PlatformStatus["services"][number],
): Finding {
  const subject = db ? `${name} ${db}` : name;
  if (state === "ready") return ok(subject, `ready at ${address}`);
  if (state === "ended")
    return problem(subject, "an operator has ended it", `Run "inverta nucleus start --db ${db}".`);
  const complaint = lastComplaint(home, name, db);
  return problem(
    subject,
    `it is ${state}${complaint ? `, and last said: ${complaint}` : ""}`,
    `Remove that cause, and it recovers by itself. "inverta logs ${name}" shows more.`,
  );
}

function lastComplaint(home: string, service: string, db: number | undefined): string | undefined {
  using reader = new LogReader(home, {
    source: (source) => source.service === service && source.db === db,
    record: ({ level }) => ["warn", "error", "fatal"].includes(level),
  });
  return reader.read(true).at(-1)?.message;
}
