import type { FileAnalysis } from "@inverta/api/postprocess/v1/postprocess";
import { type Command, InvalidArgumentError } from "commander";
import { UsageError } from "../../failure.ts";
import { jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import type { ChosenProfile } from "../../post/choose-profile.ts";
import { addInputOptions, type InputFlags, inputOptionsOf } from "../../post/input-options.ts";
import { addFileChoice, type ProfileFlags } from "../../post/profile-options.ts";
import { noteWarnings } from "../../post/run-report.ts";
import { counted, withProgress } from "../../progress.ts";

interface AnalyzeFlags extends ProfileFlags, InputFlags {
  coverage: number;
  json: boolean;
}

const countsShownMax = 12;

export function registerAnalyze(post: Command): void {
  const command = post
    .command("analyze")
    .description("count how often repeating fields repeat, and propose occurrence limits");
  addFileChoice(command)
    .option("--coverage <percent>", "the share of images that a limit must keep whole", percentage, 100)
    .addOption(jsonOption());
  addInputOptions(command).action(report);
}

function percentage(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) > 0 && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0, up to 100.");
}

async function analysisOf(chosen: ChosenProfile, flags: AnalyzeFlags): Promise<FileAnalysis[]> {
  const { planOfChosen } = await import("../../post/choose-profile.ts");
  const { profile } = chosen;
  const plan = planOfChosen(chosen, flags);
  if (flags.maxRejects && flags.rejectFile === undefined)
    throw new UsageError("--max-rejects needs --reject-file here");
  const inputs = await inputOptionsOf(flags, {
    database: profile.database,
    files: [...plan.components.keys()],
    out: "",
  });
  if (inputs) {
    const result = await (await import("../../post/input-run.ts")).analyzeInputs(inputs, plan);
    noteWarnings(result);
    return result.files;
  }
  const [{ PostprocessService }, { connectTo }, platform] = await Promise.all([
    import("@inverta/api/postprocess/v1/postprocess"),
    import("@inverta/service/client"),
    openPlatform(),
  ]);
  const service = connectTo(PostprocessService, platform.address("postprocess"), platform.token);
  const reading = (): string => "Still reading the log…";
  return (await withProgress(reading, () => service.analyze({ profile }))).files;
}

async function report(flags: AnalyzeFlags): Promise<void> {
  const [{ chooseProfile }, { proposeLimit, profileToJson, withLimits }] = await Promise.all([
    import("../../post/choose-profile.ts"),
    import("@inverta/postprocess/engine"),
  ]);
  const chosen = await chooseProfile(flags, { local: flags.input !== undefined });
  const analysis = await analysisOf(chosen, flags);
  const files = analysis.map(({ file, images, fields }) => ({
    file,
    images: Number(images),
    fields: fields.map((field) => {
      const { name, longName, kind, imagesByCount } = field;
      const counts = Object.entries(imagesByCount).map(([count, n]) => ({
        count: Number(count),
        images: Number(n),
      }));
      return {
        name,
        longName,
        kind,
        most: counts.at(-1)?.count ?? 0,
        ...proposeLimit(field, flags.coverage),
        counts,
      };
    }),
  }));
  if (flags.json) {
    return printJson({ files, profile: profileToJson(withLimits(chosen.profile, analysis, flags.coverage)) });
  }
  for (const { file, images, fields } of files) {
    print(
      `File ${file}: ${counted(images, "image")}${fields.length === 0 ? ", and no repeating fields" : ""}`,
    );
    if (fields.length === 0) continue;
    printTable(
      ["FIELD", "NAME", "KIND", "MOST", "LIMIT", "CUT", "COUNT:IMAGES"],
      fields.map(({ name, longName, kind, most, limit, cut, counts }) => {
        const shares = counts.map(({ count, images }) => `${count}:${images}`);
        if (shares.length > countsShownMax)
          shares.splice(countsShownMax / 2, shares.length - countsShownMax, "…");
        return [name, longName, kind, most, limit, cut, shares.join(" ")];
      }),
    );
    print(`--occurrences ${fields.map(({ name, limit }) => `${name}=${limit}`).join(",")}`);
  }
}
