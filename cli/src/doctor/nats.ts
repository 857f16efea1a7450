import { isNatsRefusal } from "@inverta/events";
import { natsOptionsOf } from "@inverta/service/client";
import { parseServers } from "@inverta/service/server-urls";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import { answerMsMax, connectionProblem, type Finding, ok, problem, warning } from "./finding.ts";

const subject = "NATS";
const setting = "INVERTA_NATS_URL";
const largestEventBytes = 8 * 2 ** 20;

export async function checkNats(url: string): Promise<Finding[]> {
  const parsed = parseServers(url);
  if (!parsed || !/^(nats|tls)$/.test(parsed.scheme))
    return [problem(subject, `${setting} is no NATS URL`, "Write it as nats://user:password@host:port.")];
  let connection: NatsConnection | undefined;
  try {
    connection = await connect({ ...natsOptionsOf(url), timeout: answerMsMax, reconnect: false });
    return [await serverFinding(connection, parsed.hosts)];
  } catch (error) {
    if (!isNatsRefusal(error)) return [connectionProblem(subject, parsed.hosts, setting, error)];
    return [
      problem(
        subject,
        `${parsed.hosts} refuses the credentials`,
        `Put the platform's user and password in ${setting}.`,
      ),
    ];
  } finally {
    await connection?.close();
  }
}

async function serverFinding(connection: NatsConnection, host: string): Promise<Finding> {
  const { version = "", jetstream, max_payload: payloadBytes = 0 } = connection.info ?? {};
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if ((major - 2 || minor - 10) < 0)
    return problem(subject, `it has version ${version}`, "Use version 2.10 or later.");
  if (!jetstream) return problem(subject, "JetStream is not enabled", "Start the server with --jetstream.");
  if (!(await jetstreamManager(connection, { timeout: answerMsMax }).catch(() => undefined))) {
    return problem(
      subject,
      "JetStream does not answer this account",
      'Give the account "jetstream: enabled". In a cluster, most of the servers must be up.',
    );
  }
  if (payloadBytes < largestEventBytes)
    return warning(
      subject,
      `it takes messages of up to ${payloadBytes} bytes, less than the largest change events`,
      'Set "max_payload: 8MB".',
    );
  return ok(subject, `version ${version} at ${host}`);
}
