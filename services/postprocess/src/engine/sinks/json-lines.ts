import { recordToJson } from "@inverta/record";
import type { Source } from "../source.ts";
import type { Sink } from "./sink.ts";

export function openJsonLines({ file, namings }: Source): Sink {
  return {
    heading: "",
    line: ({ flag, change: { isn }, layout, record }) =>
      `${JSON.stringify({ flag, file, isn, record: { ISN: isn, ...recordToJson(layout, record, namings?.get(layout.version)) } })}\n`,
    warnings: [],
  };
}
