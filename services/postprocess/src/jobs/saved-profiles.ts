import { create, type MessageInitShape, toJsonString } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { ExtractRange } from "@inverta/api/cdc/v1/extract_file";
import type { SavedProfileSchema, SaveProfileRequest, Start } from "@inverta/api/postprocess/v1/job";
import { FileProfileSchema, type Profile, ProfileSchema } from "@inverta/api/postprocess/v1/profile";
import type { Catalog, SavedProfile } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { checkLayouts, planOf } from "../engine/index.ts";
import { stretchOf } from "../log-runs.ts";
import { type ExtractClient, peekAtLog } from "../log-source.ts";
import {
  defaultProfileName,
  definitionOf,
  findProfile,
  isProfileName,
  overDefault,
  whyGivenUp,
} from "./look-up.ts";
import { checkSchedule, nextRunTime } from "./schedule.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly cdc: ExtractClient;
}

const profilesMax = 1000;
const keptMax = 36_500;

export async function saveProfile(
  parts: Parts,
  request: SaveProfileRequest,
  signal: AbortSignal,
): Promise<void> {
  const { catalog, cdc } = parts;
  const { name, start, profile: given = create(ProfileSchema) } = request;
  if (!isProfileName(name)) {
    throw new InputError(
      `the name ${quoteInput(name)} must have 1 to 64 lower-case letters, digits, hyphens and underscores, and start with a letter or digit`,
    );
  }
  if (name === defaultProfileName) return saveDefault(catalog, given);
  const profile = await overDefault(catalog, given);
  const plan = planOf(profile, { name });
  checkJobOptions(profile);
  const stretch = stretchOf(profile, plan);
  const { source, range } = await peekAtLog(cdc, stretch, signal);
  await checkLayouts(source, plan);

  const { database } = stretch;
  const values = {
    definition: toJsonString(ProfileSchema, { ...profile, database }),
    nextRunAt: nextRunTime(profile),
  };
  const earlier = await catalog.profiles.find(name);
  if (!earlier) {
    if ((await catalog.profiles.list()).length >= profilesMax) {
      throw new InputError(`there are ${profilesMax} profiles, which is the limit`);
    }
    return catalog.profiles.create({ name, database, ...values, ...placeOf(range, start) });
  }
  if (earlier.database !== database) {
    throw new InputError(`profile ${name} reads database ${earlier.database}; delete it to change that`);
  }
  if (start?.point.case)
    throw new InputError(`profile ${name} has a position already, which only a reset moves`);
  await catalog.profiles.change(name, values);
}

export async function resetProfile(
  { catalog, cdc }: Parts,
  { name, start }: { name: string; start?: Start | undefined },
  signal: AbortSignal,
): Promise<void> {
  const saved = await findProfile(catalog, name);
  if (saved.database === null) throw new InputError("the default profile has no position");
  const profile = definitionOf(saved);
  const { range } = await peekAtLog(cdc, stretchOf(profile, planOf(profile)), signal);
  await catalog.profiles.reset(name, placeOf(range, start));
}

export async function describeProfile(
  catalog: Catalog,
  saved: SavedProfile,
): Promise<MessageInitShape<typeof SavedProfileSchema>> {
  const { name, position, nextRunAt } = saved;
  const last = (await catalog.profileRuns.list(name, 2)).find(({ state }) => state !== "running");
  return {
    name,
    profile: definitionOf(saved),
    position: BigInt(position),
    nextRunTime: nextRunAt ? timestampFromDate(nextRunAt) : undefined,
    problem:
      (await whyGivenUp(catalog, saved)) ??
      (last?.problem ? `run ${last.number} failed: ${last.problem}` : ""),
  };
}

async function saveDefault(catalog: Catalog, profile: Profile): Promise<void> {
  if (profile.files.length > 0) throw new InputError("the default profile cannot have files");
  planOf({ ...profile, files: [create(FileProfileSchema, { file: 1 })] });
  checkJobOptions(profile);
  const [name, definition] = [defaultProfileName, toJsonString(ProfileSchema, profile)];
  if (await catalog.profiles.find(name)) return catalog.profiles.change(name, { definition });
  await catalog.profiles.create({
    name,
    definition,
    database: null,
    history: "",
    position: 0,
    nextRunAt: null,
  });
}

function checkJobOptions(profile: Profile): void {
  checkSchedule(profile);
  for (const option of ["keepDays", "keepRuns"] as const) {
    if (profile[option] > keptMax) throw new InputError(`${option} may be at most ${keptMax}`);
  }
}

function placeOf(range: ExtractRange, start: Start | undefined): Pick<SavedProfile, "history" | "position"> {
  const { history, afterPosition: first, untilPosition: last } = range;
  const point = start?.point;
  const position = point?.case === "afterPosition" ? point.value : point?.value ? first : last;
  if (position < first || position > last) {
    throw new InputError(`a run can start after positions ${first} to ${last}, and not after ${position}`);
  }
  return { history, position: Number(position) };
}
