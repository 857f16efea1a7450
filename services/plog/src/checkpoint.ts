import { type FileEvent, FileEventKind, type LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Checkpoint } from "@inverta/catalog";
import { detailOf } from "@inverta/store";

const { REFRESHED, REDEFINED, DELETED, RENUMBERED } = FileEventKind;
const serviceKinds: readonly FileEventKind[] = [REFRESHED, REDEFINED, DELETED, RENUMBERED];

/** Adabas writes SYNS for the functions of ADADBS, and SYNP for the utilities that build a file or its lists. */
function nameOf({ kind, change }: FileEvent): string {
  if (change === "couple") return "SYNP";
  const isService = serviceKinds.includes(kind);
  return isService || ["release", "addFields", "changeField", "setParameters"].includes(change)
    ? "SYNS"
    : "SYNP";
}

export function checkpointOf({ position, timeMicros, content }: LogEntry): Checkpoint | undefined {
  if (content.case === "fileEvent") {
    const event = content.value;
    const [name, detail, file] = [nameOf(event), detailOf(event), event.definition?.file ?? 0];
    return { position: Number(position), timeMicros, name, detail, file, userId: event.user };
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
