import { type FileEvent, FileEventKind } from "@inverta/api/plog/v1/log_entry";

const plainDetails: Partial<Record<FileEventKind, string>> = {
  [FileEventKind.DEFINED]: "defined",
  [FileEventKind.LOADED]: "loaded",
  [FileEventKind.REFRESHED]: "refreshed",
  [FileEventKind.REDEFINED]: "redefined",
  [FileEventKind.DELETED]: "deleted",
  [FileEventKind.REBUILT]: "rebuilt",
  [FileEventKind.REPLACED]: "replaced",
  [FileEventKind.RENUMBERED]: "renumbered",
};

/** What was done to a file, in a few words. */
export function detailOf({ kind, detail }: FileEvent): string {
  return detail || (plainDetails[kind] ?? `event ${kind}`);
}
