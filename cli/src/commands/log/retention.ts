import type { RetentionPolicy } from "@inverta/api/plog/v1/retention";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { connectPlog, type LogOptions } from "./sources.ts";
import { ageText, parseAge, parseSize, sizeText } from "./units.ts";

type Policy = Omit<RetentionPolicy, "$typeName">;
type Limit = bigint | "none" | undefined;

interface Options extends LogOptions {
  age: Limit;
  size: Limit;
  capAge: Limit;
  capSize: Limit;
  yes: boolean;
}

export function registerRetention(log: Command): void {
  log
    .command("retention")
    .description('show or change how much of the archive is kept; "none" lifts a limit')
    .option("--age <age>", "delete older segments that no reader needs, such as 7d", parseAge)
    .option("--size <size>", "delete the oldest that no reader needs beyond this, such as 20GiB", parseSize)
    .option("--cap-age <age>", "delete older segments anyway, and give up their readers", parseAge)
    .option("--cap-size <size>", "the same beyond this size", parseSize)
    .addOption(databaseOption())
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(retention);
}

async function retention({ db, age, size, capAge, capSize, yes, json }: Options): Promise<void> {
  const plog = await connectPlog();
  const earlier = (await plog.getRetention({ database: db })).policy;
  const policy = {
    keepSeconds: changed(earlier?.keepSeconds, age),
    keepBytes: changed(earlier?.keepBytes, size),
    capSeconds: changed(earlier?.capSeconds, capAge),
    capBytes: changed(earlier?.capBytes, capSize),
  };
  const given = [age, size, capAge, capSize].filter((limit) => limit !== undefined);
  if (!yes && given.some((limit) => limit !== "none")) {
    await confirm(`Delete the log of database ${db} beyond these limits, for good: ${policyText(policy)}?`);
  }
  const { oldestPosition } =
    given.length > 0
      ? await plog.setRetention({ database: db, policy })
      : await plog.getLogStatus({ database: db });
  if (json) printJson({ db, ...policyJson(policy), oldestPosition: String(oldestPosition) });
  else print(`Database ${db}: ${policyText(policy)}. The log starts at position ${oldestPosition}.`);
}

function changed(earlier: bigint | undefined, given: Limit): bigint | undefined {
  return given === "none" ? undefined : (given ?? earlier);
}

export function policyText({ keepSeconds, keepBytes, capSeconds, capBytes }: Policy): string {
  const limits = (seconds: bigint | undefined, bytes: bigint | undefined): string =>
    [seconds && ageText(seconds), bytes && sizeText(bytes)].filter(Boolean).join(" or ");
  const [keep, cap] = [limits(keepSeconds, keepBytes), limits(capSeconds, capBytes)];
  const parts = [keep && `keep up to ${keep} and what readers need`, cap && `cap at ${cap}`];
  return parts.filter(Boolean).join("; ") || "keep everything";
}

export function policyJson({ keepSeconds, keepBytes, capSeconds, capBytes }: Policy): object {
  const limits = Object.entries({ keepSeconds, keepBytes, capSeconds, capBytes });
  return Object.fromEntries(limits.map(([key, limit]) => [key, limit === undefined ? null : Number(limit)]));
}
