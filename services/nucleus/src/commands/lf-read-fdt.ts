import { Response, ResponseError } from "@inverta/call";
import { fileNumberMax } from "@inverta/catalog";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Nucleus } from "../nucleus.ts";
import { fdtEntries } from "./lf-entries.ts";
import { encodeItems, extendedLayout, type Item, plainLayout, shortLayout } from "./lf-layouts.ts";

/** Some clients ask for the FDT before every request. */
const changeTimes = new WeakMap<OpenFile["definition"], Date>();

/** LF: the file's FDT, in the layout that option 2 picks. */
export async function readFdt(context: CallContext): Promise<void> {
  const { call, nucleus, result } = context;
  if (call.file >= 1 && call.file <= fileNumberMax && !nucleus.files.get(call.file))
    throw new ResponseError(Response.fileUnavailable, `there is no file ${call.file}`, { subcode: 11 });
  const bytes = encodeItems(await itemsOf(context, context.unguardedFile().file), context.encoding);
  const [{ recordSize }] = call.bufferSets;
  if (bytes.length > recordSize) {
    const message = `the FDT takes ${bytes.length} bytes, but the record buffer has room for ${recordSize}`;
    throw new ResponseError(Response.recordBufferTooShort, message, { buffer: "R" });
  }
  result.records = [bytes];
}

async function itemsOf({ call: { option2 }, nucleus }: CallContext, file: OpenFile): Promise<Item[]> {
  // Ignoring this one would give the caller a layout that it takes for another.
  if (option2 === "I")
    throw new ResponseError(Response.invalidOption, "LF has no internal layout (option I); use S or X");
  const layouts = new Map(nucleus.files.all().map(({ number, layout }) => [number, layout]));
  const entries = fdtEntries(file.number, file.layout, layouts, option2 === "F");
  if (option2 === "X" || option2 === "F") return extendedLayout(entries, await changeTime(nucleus, file));
  return option2 === "S" ? shortLayout(entries) : plainLayout(entries);
}

async function changeTime({ catalog, database }: Nucleus, { definition }: OpenFile): Promise<Date> {
  const { file, version } = definition;
  const time = changeTimes.get(definition) ?? (await catalog.files.versionTime(database, file, version));
  if (!time) throw new Error(`the catalog has no FDT version ${version} of file ${file}`);
  changeTimes.set(definition, time);
  return time;
}
