import type { UserProfile } from "@inverta/api/nucleus/v1/control";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { wholeNumber } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { counted } from "../../progress.ts";
import { controlOf, type Options, order } from "./clients.ts";

const numbers = {
  priority: "a priority, which is only shown (PRIORITY)",
  transactionSeconds: "how long it may hold records (TT)",
  inactivitySeconds: "how long it may be silent (TNA)",
  searchSeconds: "how long a search may take (TLSCMD)",
  holdsMax: "the records that it may hold (NISNHQ)",
  commandIdsMax: "the sequences and lists that it may keep (NQCID)",
};

type Values = Partial<Record<keyof typeof numbers, number>> & { ownerId?: string };
type Row = Omit<UserProfile, "$typeName" | "$unknown"> & { hasEtData: boolean };

export function registerProfiles(users: Command): void {
  const profiles = users.command("profile").description("limits and owner IDs by user ID (ETID)");
  order(profiles, "list", "list the user IDs that have a profile or ET data", true).action(list);
  const setter = order(profiles, "set", "create or change a profile; 0 stands for the nucleus's parameter")
    .argument("<etid>", "the user ID")
    .option("--like <etid>", "start from this one's profile")
    .option("--owner-id <id>", "whose records it sees in multiclient files")
    .action(set);
  for (const [key, description] of Object.entries(numbers))
    setter.option(
      `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()} <number>`,
      description,
      wholeNumber(0, 2 ** 32 - 1),
    );
  order(profiles, "delete", "delete profiles and their ET data")
    .argument("<etid>", "a user ID, or the start of some followed by *")
    .addOption(yesOption())
    .action(remove);
}

async function allProfiles(db: number): Promise<Row[]> {
  const control = await controlOf(db);
  const rows: Row[] = [];
  for (;;) {
    const { profiles, withEtData } = await control.listUserProfiles({ after: rows.at(-1)?.userId });
    if (profiles.length === 0) return rows;
    for (const { $typeName: _, ...profile } of profiles)
      rows.push({ ...profile, hasEtData: withEtData.includes(profile.userId) });
  }
}

async function list({ db, json }: Options): Promise<void> {
  const profiles = await allProfiles(db);
  if (json) return printJson({ db, profiles });
  if (profiles.length === 0) return print(`No user ID of database ${db} has a profile or ET data.`);
  printTable(
    ["ETID", "OWNER", "PRIORITY", "TT", "TNA", "TLSCMD", "NISNHQ", "NQCID", "ET DATA"],
    profiles.map((row) => [
      ...[row.userId, row.ownerId],
      ...Object.keys(numbers).map((key) => row[key as keyof typeof numbers] || ""),
      row.hasEtData ? "yes" : "",
    ]),
  );
}

async function set(
  userId: string,
  { db, json, like, ...values }: Options & Values & { like?: string },
): Promise<void> {
  const base = (await allProfiles(db)).find((row) => row.userId === (like ?? userId));
  if (like && !base) throw new Error(`user ID ${like} has no profile`);
  const { hasEtData: _, ...profile } = { hasEtData: false, ...base, ...values, userId };
  await (await controlOf(db)).putUserProfile({ profile });
  if (json) printJson({ db, ...profile });
  else print(`Stored the profile of ${userId}. It counts from that user's next OP.`);
}

async function remove(userId: string, { db, yes, json }: Options & { yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Delete the profile and the ET data of ${userId} in database ${db}?`);
  const { deleted } = await (await controlOf(db)).deleteUserProfiles({ userId });
  if (json) printJson({ db, deleted });
  else print(`Deleted ${counted(deleted, "user ID")}.`);
}
