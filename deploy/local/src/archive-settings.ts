import { join, resolve } from "node:path";

/** Where the archive and the scheduled saves are kept: as the user says, or else in the home. */
export function archiveSettings(home: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return {
    INVERTA_ARCHIVE: env.INVERTA_ARCHIVE?.trim() || "folder",
    INVERTA_ARCHIVE_FOLDER: resolve(env.INVERTA_ARCHIVE_FOLDER || join(home, "archive")),
    INVERTA_SAVE_FOLDER: resolve(env.INVERTA_SAVE_FOLDER || join(home, "saves")),
  };
}
