import { fromJsonString } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type Profile, ProfileSchema } from "@inverta/api/postprocess/v1/profile";
import { type Catalog, profileReader, type SavedProfile } from "@inverta/catalog";
import { quoteInput } from "@inverta/encoding";
import { overlay } from "../engine/index.ts";

export const defaultProfileName = "default";

export function definitionOf({ definition }: SavedProfile): Profile {
  return fromJsonString(ProfileSchema, definition);
}

export async function overDefault(catalog: Catalog, profile: Profile | undefined): Promise<Profile> {
  const saved = await catalog.profiles.find(defaultProfileName);
  return overlay(ProfileSchema, saved && definitionOf(saved), profile);
}

export async function findProfile(catalog: Catalog, name: string): Promise<SavedProfile> {
  const saved = isProfileName(name) ? await catalog.profiles.find(name) : undefined;
  if (!saved) throw new ConnectError(`there is no profile ${quoteInput(name)}`, Code.NotFound);
  return saved;
}

/** It names a folder, on file systems that ignore case too, and is a token of a subject. */
export function isProfileName(name: string): boolean {
  return /^[a-z0-9][a-z0-9_-]{0,63}$/.test(name);
}

export async function whyGivenUp(catalog: Catalog, saved: SavedProfile): Promise<string | undefined> {
  const id = profileReader(saved);
  const reason = id && (await catalog.readers.find(id))?.givenUp;
  if (!reason) return undefined;
  return `retention has given up profile ${saved.name}, so changes are lost to it (${reason}); load its targets afresh and reset it`;
}
