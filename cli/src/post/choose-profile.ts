import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { create } from "@bufbuild/protobuf";
import {
  ComponentSchema,
  FileProfileSchema,
  type Format,
  type Mode,
  type Profile,
  ProfileSchema,
  type UtilityRuns,
} from "@inverta/api/postprocess/v1/profile";
import { decodeTextFile, InputError } from "@inverta/encoding";
import { overlay, type Plan, parseProfile, planOf } from "@inverta/postprocess/engine";
import { UsageError } from "../failure.ts";
import { openInput } from "../input.ts";
import { jobClient } from "./job-client.ts";
import { parseLayoutOptions } from "./layout-options.ts";
import { enumValueOf, formats, modes, type ProfileFlags, utilityRuns } from "./profile-options.ts";

export interface ChosenProfile {
  readonly profile: Profile;
  /** What &&PROFILE stands for. */
  readonly name: string;
}

const profileBytesMax = 2 * 1024 * 1024;

/** The flags over `--profile`. With no server, those go over the default file; the service adds its own default. */
export async function chooseProfile(flags: ProfileFlags, { local = false } = {}): Promise<ChosenProfile> {
  const given = flags.profile;
  if (given === "") throw new UsageError("--profile needs a name or a path");
  const isFile = given !== undefined && (local || /[./\\]/.test(given));
  const named =
    given === undefined ? undefined : isFile ? await readProfile(given) : await savedProfile(given);
  const base = overlay(ProfileSchema, local ? await localDefault() : undefined, named);
  const name = basename(given ?? "", ".json").replace(/\W/g, (character) => (character === "-" ? "-" : "_"));
  return { profile: withFlags(base, flags), name };
}

/** Checks a profile that is about to run. */
export function planOfChosen({ profile, name }: ChosenProfile, { profile: given }: ProfileFlags): Plan {
  if (profile.files.length === 0) throw new UsageError("give a --file, or a --profile that has files");
  try {
    return planOf(profile, { name });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw given === undefined ? new UsageError(error.message) : new Error(`${given}: ${error.message}`);
  }
}

async function readProfile(path: string): Promise<Profile> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  try {
    for await (const chunk of await openInput(path)) {
      bytes += chunk.length;
      if (bytes > profileBytesMax) throw new InputError(`a profile may have ${profileBytesMax} bytes`);
      chunks.push(chunk);
    }
    return parseProfile(decodeTextFile(Buffer.concat(chunks)));
  } catch (error) {
    throw error instanceof InputError ? new Error(`${path}: ${error.message}`) : error;
  }
}

async function savedProfile(name: string): Promise<Profile | undefined> {
  return (await (await jobClient()).listProfiles({ name })).profiles[0]?.profile;
}

async function localDefault(): Promise<Profile | undefined> {
  const { homeFolder } = await import("@inverta/local");
  const path = join(homeFolder(), "default-profile.json");
  if (!existsSync(path)) return undefined;
  const profile = await readProfile(path);
  if (profile.files.length > 0) throw new Error(`${path}: the default profile cannot have files`);
  return profile;
}

function withFlags(base: Profile, flags: ProfileFlags): Profile {
  const stated = create(ProfileSchema, {
    database: flags.db ?? 0,
    mode: enumValueOf<Mode>(modes, flags.mode),
    format: enumValueOf<Format>(formats, flags.format),
    utilityRuns: enumValueOf<UtilityRuns>(utilityRuns, flags.utilityRuns),
    outputName: flags.outputName ?? "",
    combinedName: flags.combined ?? "",
    timeZone: flags.timeZone ?? "",
    keepDays: flags.keepDays ?? 0,
    keepRuns: flags.keepRuns ?? 0,
  });
  const profile = overlay(ProfileSchema, base, stated);
  profile.schedule = flags.schedule ?? profile.schedule;
  const chains = flags.expanded ?? [];
  const anchors = chains.flatMap(([anchor]) => anchor?.file ?? []);
  if (new Set(anchors).size < anchors.length) throw new UsageError("two --expanded have the same anchor");
  const numbers = new Set([...(flags.file ?? profile.files.map(({ file }) => file)), ...anchors]);
  // A file that a profile lists twice stays so, to be refused.
  profile.files = [...numbers].flatMap((file) => {
    const listed = profile.files.filter((each) => each.file === file);
    return listed.length > 0 ? listed : [create(FileProfileSchema, { file })];
  });
  profile.layout = parseLayoutOptions(flags, profile.layout);
  for (const file of profile.files) {
    const chain = chains[anchors.indexOf(file.file)];
    if (chain) file.components = chain.map((component) => create(ComponentSchema, component));
    file.logicalIsns ||= (flags.logicalIsns ?? false) && file.components.length > 0;
    if (file.layout) file.layout = parseLayoutOptions(flags, file.layout);
  }
  return profile;
}
