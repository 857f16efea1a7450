import { type NatsLink, SettingError, type SettingValues } from "@inverta/service";
import { settings as declared } from "../config.ts";
import { FolderStorage } from "./folder-storage.ts";
import { ObjectStorage } from "./object-storage.ts";
import type { ArchiveStorage } from "./storage.ts";

/** The storage that the settings choose. The object store waits for NATS. */
export async function openStorage(
  { archive, archiveFolder, archiveBucket, natsUrl }: SettingValues<typeof declared>,
  nats: NatsLink,
  signal: AbortSignal,
): Promise<ArchiveStorage> {
  const lacking = ({ env }: { env: string }): SettingError =>
    new SettingError(`${env} is required while ${declared.archive.env} is ${archive}`);
  if (archive === "folder") {
    if (archiveFolder === undefined) throw lacking(declared.archiveFolder);
    return new FolderStorage(archiveFolder);
  }
  if (natsUrl === undefined) throw lacking(declared.natsUrl);
  await nats.connection(signal);
  return new ObjectStorage(nats, archiveBucket);
}
