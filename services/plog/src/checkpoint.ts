import { FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Checkpoint } from "@inverta/catalog";

/** Adabas writes SYNP for a utility that builds a file, and SYNS for the functions of ADADBS. */
const fileEvents: Partial<Record<FileEventKind, { name: string; detail: string }>> = {
  [FileEventKind.DEFINED]: { name: "SYNP", detail: "defined" },
  [FileEventKind.LOADED]: { name: "SYNP", detail: "loaded" },
  [FileEventKind.REFRESHED]: { name: "SYNS", detail: "refreshed" },
  [FileEventKind.REDEFINED]: { name: "SYNS", detail: "redefined" },
  [FileEventKind.REBUILT]: { name: "SYNP", detail: "rebuilt" },
  [FileEventKind.REPLACED]: { name: "SYNP", detail: "replaced" },
  [FileEventKind.RENUMBERED]: { name: "SYNS", detail: "renumbered" },
  [FileEventKind.DELETED]: { name: "SYNS", detail: "deleted" },
};

export function checkpointOf({ position, timeMicros, content }: LogEntry): Checkpoint | undefined {
  if (content.case === "fileEvent") {
    const { kind, definition, detail, user } = content.value;
    const event = fileEvents[kind] ?? { name: "SYNP", detail: `event ${kind}` };
    return {
      position: Number(position),
      timeMicros,
      name: event.name,
      detail: detail || event.detail,
      file: definition?.file ?? 0,
      userId: user,
    };
  }
  if (content.case !== "userNote" || content.value.command === "C5") return undefined;
  const { command, userId } = content.value;
  const name = command === "C3" ? "SYNX" : nameText(content.value.name);
  return { position: Number(position), timeMicros, name, detail: command, file: 0, userId };
}

export function checkpointsIn(entries: LogEntry[]): Checkpoint[] {
  return entries.flatMap((entry) => checkpointOf(entry) ?? []);
}

/** A command ID is four bytes of any kind. */
function nameText(bytes: Uint8Array): string {
  const name = Buffer.from(bytes);
  const text = name.toString("latin1").replace(/ +$/, "");
  return /^[ -~]+$/.test(text) ? text : `X'${name.toString("hex").toUpperCase()}'`;
}
