// What the services say of themselves once they answer: tokens, databases, the archive and the log's readers.
import type { DescService } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { DatabaseService } from "@inverta/api/utilities/v1/database";
import type { ServiceName } from "@inverta/local";
import { connectTo } from "@inverta/service/client";
import { describeFailure } from "../failure.ts";
import type { Platform } from "../platform.ts";
import { answerMsMax, type Finding, ok, problem, warning } from "./finding.ts";

const promptly = { timeoutMs: answerMsMax };

/** Asks only the services that are `ready`, since the others have their findings already. */
export async function checkWork(platform: Platform, ready: ServiceName[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  async function ask<Service extends DescService>(
    name: ServiceName,
    service: Service,
    question: (client: Client<Service>) => Promise<Finding[]>,
  ): Promise<void> {
    if (!ready.includes(name)) return;
    const client = connectTo(service, platform.address(name), platform.token);
    for (const finding of await question(client).catch((error: unknown) => [refusal(name, error)]))
      if (!findings.some(({ subject, text }) => subject === finding.subject && text === finding.text))
        findings.push(finding);
  }

  const numbers: number[] = [];
  await ask("utilities", DatabaseService, async (client) => {
    const { databases } = await client.listDatabases({}, promptly);
    return databases.map(({ number, callAddress }) => {
      numbers.push(number);
      if (callAddress) return ok(`database ${number}`, `takes calls at ${callAddress}`);
      return problem(
        `database ${number}`,
        "no nucleus is active",
        `If an operator ended it, run "inverta nucleus start --db ${number}". Otherwise start a nucleus with INVERTA_DATABASE=${number}, or read its log.`,
      );
    });
  });
  for (const database of numbers) {
    await ask("plog", PlogService, async (client) => {
      const { problem: text } = await client.getLogStatus({ database }, promptly);
      const remedy = "Mend the archive; plog then goes on by itself. Until then the log grows in PostgreSQL.";
      return text ? [problem(`archive of database ${database}`, text, remedy)] : [];
    });
  }
  await ask("cdc", SubscriptionService, async (client) =>
    stalled("subscription", "cdc status", (await client.listSubscriptions({}, promptly)).subscriptions),
  );
  await ask("cdc", TargetService, async (client) =>
    stalled("target", "cdc target status", (await client.listTargets({}, promptly)).targets),
  );
  return findings;
}

function stalled(kind: string, command: string, readers: { name: string; problem: string }[]): Finding[] {
  return readers
    .filter((reader) => reader.problem)
    .map(({ name, problem: text }) =>
      problem(
        `${kind} ${name}`,
        text,
        `Remove that cause; "inverta ${command} ${name}" shows more. The log is kept meanwhile.`,
      ),
    );
}

function refusal(name: ServiceName, error: unknown): Finding {
  switch (ConnectError.from(error).code) {
    case Code.Unauthenticated:
      return problem(
        name,
        "it refuses the token",
        "Set INVERTA_TOKEN to a valid token. All services must have the same one of their own.",
      );
    case Code.PermissionDenied:
      return warning(name, "the token may not look at its state", "Use a token with the role operator.");
    default:
      return problem(
        name,
        describeFailure(error),
        "Check that its address leads to this service, and read its log.",
      );
  }
}
