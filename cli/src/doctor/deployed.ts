import type { ServiceName } from "@inverta/local";
import { addressSetting, namedServices, openDeployment } from "../deployed-platform.ts";
import { describeFailure } from "../failure.ts";
import type { Platform } from "../platform.ts";
import { readPage, serviceNames } from "../services.ts";
import { connectionProblem, type Finding, ok, problem, warning } from "./finding.ts";
import { checkNats } from "./nats.ts";
import { checkPostgres } from "./postgres.ts";
import { checkWork } from "./work.ts";

export async function examineDeployment(): Promise<Finding[]> {
  const services = namedServices();
  let platform: Platform;
  try {
    platform = openDeployment();
    for (const { name, db } of services) platform.address(name, db);
  } catch (error) {
    return [problem("settings", describeFailure(error), "Correct that in this command's environment.")];
  }
  const [postgres, nats] = [process.env.INVERTA_POSTGRES_URL?.trim(), process.env.INVERTA_NATS_URL?.trim()];
  const [servers, states] = await Promise.all([
    Promise.all([
      postgres ? checkPostgres(postgres, true) : unchecked("PostgreSQL", "INVERTA_POSTGRES_URL"),
      nats ? checkNats(nats) : unchecked("NATS", "INVERTA_NATS_URL"),
    ]),
    Promise.all(services.map(({ name, db }) => checkService(platform, name, db))),
  ]);
  const unnamed = serviceNames.filter((name) => !services.some((service) => service.name === name));
  const ready = services.filter((_, at) => states[at]?.state === "ok").map(({ name }) => name);
  return [
    ...servers.flat(),
    ...states,
    ...unnamed.map((name) => unchecked(name, addressSetting(name))),
    ...(await checkWork(platform, ready)),
  ];
}

function unchecked(subject: string, setting: string): Finding {
  return warning(subject, "not checked", `Set ${setting} for this command.`);
}

async function checkService(platform: Platform, name: ServiceName, db: number | undefined): Promise<Finding> {
  const [subject, address] = [db ? `${name} ${db}` : name, platform.address(name, db)];
  try {
    const { status } = await readPage(address, "/readyz");
    if (status === 200) return ok(subject, `ready at ${address}`);
    if (status !== 503)
      return problem(
        subject,
        `what listens at ${address} is no Inverta service`,
        `Correct ${addressSetting(name, db)}.`,
      );
    const { text } = await readPage(address, "/metrics");
    const lacking = text.match(/(?<=^inverta_dependency_up\{.*dependency=")[^"]+(?=".*\} 0$)/gm);
    if (lacking)
      return problem(
        subject,
        `it cannot reach ${lacking.join(" or ")}`,
        "Bring that server back, or correct its URL in the service's settings.",
      );
    return problem(
      subject,
      `it is live at ${address}, but not ready: it is starting, is a standby, or waits for PostgreSQL or an operator`,
      "Its log says which. The address should lead to the active replica.",
    );
  } catch (error) {
    return connectionProblem(subject, address, addressSetting(name, db), error);
  }
}
