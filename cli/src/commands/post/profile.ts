import type { SavedProfile, Start } from "@inverta/api/postprocess/v1/job";
import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { jsonOption, wholeNumber } from "../../options.ts";
import { note, print, printJson, printTable } from "../../output.ts";
import { jobClient } from "../../post/job-client.ts";
import { addLayoutOptions } from "../../post/layout-options.ts";
import {
  addFileChoice,
  addJobOptions,
  addProcessingOptions,
  type ProfileFlags,
} from "../../post/profile-options.ts";
import { timeOf } from "./job.ts";

interface StartFlags {
  from?: "start" | "now";
  after?: number;
}

export function registerProfile(post: Command): void {
  const group = post.command("profile").description("keep the options of runs, for jobs or as JSON files");
  const withOptions = (command: Command): Command =>
    addLayoutOptions(addJobOptions(addProcessingOptions(addFileChoice(command))).optionsGroup("Layout:"));

  const save = group
    .command("save <name>")
    .description('create or replace a profile in the service; the one named "default" lies under all others');
  withOptions(addStartOptions(save, "where a new profile's first run starts").addOption(jsonOption())).action(
    async (name: string, flags: ProfileFlags & StartFlags & { json: boolean }) => {
      const { chooseProfile } = await import("../../post/choose-profile.ts");
      const { profile } = await chooseProfile(flags);
      const { saved } = await (await jobClient()).saveProfile({ name, profile, start: startOf(flags) });
      if (saved) await printState(saved, "Saved", flags.json);
    },
  );

  const printing = group
    .command("print")
    .description("print a profile file, from flags and --profile; only a saved profile needs the server");
  withOptions(printing).action(printFile);

  group
    .command("list")
    .description("show each saved profile, its position and any problem")
    .addOption(jsonOption())
    .action(list);

  addStartOptions(group.command("reset <name>"), "where its next run starts")
    .description("move a profile's position, which skips or repeats changes")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(async (name: string, flags: StartFlags & { yes: boolean; json: boolean }) => {
      if (!flags.yes) await confirm(`Move profile ${name}? Its next run will skip or repeat changes.`);
      const { saved } = await (await jobClient()).resetProfile({ name, start: startOf(flags) });
      if (saved) await printState(saved, "Moved", flags.json);
    });

  group
    .command("delete <name>")
    .description("remove a profile with its runs and their files, and free the log")
    .addOption(yesOption())
    .action(remove);
}

function addStartOptions(command: Command, help: string): Command {
  return command
    .addOption(new Option("--from <point>", `${help} (default: now)`).choices(["start", "now"]))
    .addOption(
      new Option("--after <position>", "or after this position").argParser(wholeNumber(0)).conflicts("from"),
    );
}

function startOf({ from, after }: StartFlags): Pick<Start, "point"> | undefined {
  if (after !== undefined) return { point: { case: "afterPosition", value: BigInt(after) } };
  return from && { point: { case: "oldest", value: from === "start" } };
}

async function printFile(flags: ProfileFlags): Promise<void> {
  const [{ chooseProfile, planOfChosen }, { profileToJson }] = await Promise.all([
    import("../../post/choose-profile.ts"),
    import("@inverta/postprocess/engine"),
  ]);
  const chosen = await chooseProfile(flags);
  if (chosen.profile.files.length > 0) planOfChosen(chosen, flags);
  print(JSON.stringify(profileToJson(chosen.profile), null, 2));
}

async function remove(name: string, { yes }: { yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Delete profile ${name}, with its runs and their files?`);
  await (await jobClient()).deleteProfile({ name });
  print(`Deleted profile ${name}.`);
}

async function toJson({ name, profile, position, nextRunTime, problem }: SavedProfile): Promise<object> {
  const { profileToJson } = await import("@inverta/postprocess/engine");
  const nextRun = timeOf(nextRunTime) ?? null;
  return { name, position: String(position), nextRun, problem, profile: profile && profileToJson(profile) };
}

async function printState(saved: SavedProfile, verb: string, json: boolean): Promise<void> {
  if (json) return printJson(await toJson(saved));
  const { name, profile, position, nextRunTime } = saved;
  const time = nextRunTime ? ` at ${timeOf(nextRunTime)}` : "";
  const next = profile?.files.length ? ` Its next run${time} starts after position ${position}.` : "";
  print(`${verb} profile ${name}.${next}`);
}

async function list({ json }: { json: boolean }): Promise<void> {
  const { profiles } = await (await jobClient()).listProfiles({});
  if (json) printJson({ profiles: await Promise.all(profiles.map(toJson)) });
  else {
    printTable(
      ["NAME", "DB", "FILES", "POSITION", "SCHEDULE", "NEXT RUN", "STATE"],
      profiles.map(({ name, profile, position, nextRunTime, problem }) => {
        const files = profile?.files.map(({ file }) => file).join(",");
        if (!files) return [name];
        return [
          name,
          profile?.database,
          files,
          position,
          profile?.schedule,
          timeOf(nextRunTime),
          problem ? "FAILING" : "ok",
        ];
      }),
    );
  }
  for (const { name, problem } of profiles) if (problem) note(`warning: ${name}: ${problem}`);
}
