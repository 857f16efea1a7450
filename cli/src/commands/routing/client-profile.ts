import type { Client } from "@connectrpc/connect";
import type { ClientService, RetryRule } from "@inverta/api/gateway/v1/client";
import { type Command, InvalidArgumentError } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { connectGateway } from "../../gateway.ts";
import { jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";

type Retry = Omit<RetryRule, "$typeName" | "$unknown">;

interface SetOptions {
  inactivitySeconds?: number;
  transactionSeconds?: number;
  retry?: Retry[];
  category?: string;
  page?: string[];
  capture?: (number | "failures")[];
}

const jobHelp = "a job name; * stands for one character, or at the end for the rest";

export function register(program: Command): void {
  const profile = program
    .command("client-profile")
    .description("settings by job name, for programs that call through a gateway");
  profile
    .command("set")
    .description("add a profile, or replace all of one")
    .argument("<job>", jobHelp)
    .option(
      "--inactivity-seconds <seconds>",
      "close a session that is silent for so long",
      wholeNumber(1, 1_000_000),
    )
    .option(
      "--transaction-seconds <seconds>",
      "close one whose transaction lasts so long",
      wholeNumber(1, 1_000_000),
    )
    .option(
      "--retry <RSP[/SUB]:COUNT:MS[@DB[/FILE]]>",
      "repeat calls that get a response; up to five rules",
      addRetry,
    )
    .option("--category <name>", "the category for translation rules")
    .option("--page <names>", "the pages of translation rules, with commas", (text) => text.split(","))
    .option(
      "--capture <responses>",
      'keep the calls that get these responses, with commas, or all "failures"',
      (text) => text.split(",").map((each) => (each === "failures" ? each : wholeNumber(0, 255)(each))),
    )
    .addHelpText(
      "after",
      "\nExample:\n  inverta client-profile set 'PAY*' --retry 145:10:200 --capture failures",
    )
    .action(set);
  profile.command("list").description("list the profiles").addOption(jsonOption()).action(list);
  profile
    .command("remove")
    .description("remove a profile")
    .argument("<job>", "its job name, with its wildcards")
    .addOption(yesOption())
    .action(async (job: string, { yes }: { yes: boolean }) => {
      const api = await clientApi();
      if (!yes) await confirm(`Remove the profile ${job}?`);
      await api.removeClientProfile({ job });
      print(`The profile ${job} is removed.`);
    });
}

export async function clientApi(): Promise<Client<typeof ClientService>> {
  return connectGateway((await import("@inverta/api/gateway/v1/client")).ClientService);
}

function addRetry(text: string, earlier: Retry[] = []): Retry[] {
  const found = /^(\d{1,3})(?:\/(\d{1,5}))?:(\d{1,9}):(\d{1,9})(?:@(\d{1,5})(?:\/(\d{1,5}))?)?$/.exec(text);
  if (!found) throw new InvalidArgumentError("It must give response, count and pause, as in 145:10:200.");
  const [response = 0, subcode, count = 0, delayMs = 0, database = 0, file = 0] = found
    .slice(1)
    .map((part) => (part ? Number(part) : undefined));
  return [...earlier, { response, subcode, count, delayMs, database, file }];
}

function retryText({ response, subcode, count, delayMs, database, file }: Retry): string {
  return `${response}${subcode === undefined ? "" : `/${subcode}`}:${count}:${delayMs}${database || file ? `@${database}` : ""}${file ? `/${file}` : ""}`;
}

async function set(job: string, { retry, page, capture = [], ...settings }: SetOptions): Promise<void> {
  const captures = {
    captureFailures: capture.includes("failures"),
    captureResponses: capture.filter((each) => each !== "failures"),
  };
  await (await clientApi()).putClientProfile({
    profile: { job, retries: retry, pages: page, ...captures, ...settings },
  });
  print(`The profile ${job} is set.`);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { profiles } = await (await clientApi()).listClientProfiles({});
  const rows = profiles.map(({ $typeName, $unknown, retries, ...rest }) => ({
    ...rest,
    retries: retries.map(retryText),
  }));
  if (json) return printJson({ profiles: rows });
  printTable(
    ["JOB", "INACTIVITY", "TRANSACTION", "RETRIES", "CATEGORY", "PAGES", "CAPTURE"],
    rows.map((row) => [
      row.job,
      row.inactivitySeconds || null,
      row.transactionSeconds || null,
      row.retries.join(" "),
      row.category,
      row.pages.join(),
      [...row.captureResponses, ...(row.captureFailures ? ["failures"] : [])].join(),
    ]),
  );
}
