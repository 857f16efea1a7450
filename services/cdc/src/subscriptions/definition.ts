// What a request makes of a subscription's definition and limits.
import { Code, ConnectError } from "@connectrpc/connect";
import {
  Encoding,
  type StreamLimits as LimitsMessage,
  type Selection,
  WhenFull,
} from "@inverta/api/cdc/v1/subscription";
import type { Catalog, StreamLimits, Subscription, SubscriptionDefinition } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { compileDefinition } from "@inverta/store";
import { parseFieldList } from "../filters/fields.ts";
import { compileFilter } from "../filters/filter.ts";

const STREAM_BYTES_MIN = 1024 * 1024;
/** JetStream counts nanoseconds in 63 bits. */
const AGE_SECONDS_MAX = 100 * 365 * 86_400;

export const noLimits: StreamLimits = { bytesMax: 0, ageSecondsMax: 0, whenFull: "stall" };

export function invalid(message: string): ConnectError {
  return new ConnectError(message, Code.InvalidArgument);
}

/** The definition once every request has been done. */
export function wantedDefinition(subscription: Subscription): SubscriptionDefinition {
  const change = subscription.requests.findLast((request) => request.kind === "change");
  const { files, selections, encoding } = change?.definition ?? subscription;
  return { files, selections, encoding };
}

/** `files` are those that it is to have. */
export async function editDefinition(
  catalog: Catalog,
  database: number,
  old: Omit<SubscriptionDefinition, "files">,
  files: number[],
  request: { selections: Selection[]; encoding: Encoding },
): Promise<SubscriptionDefinition> {
  const stranger = request.selections.find(({ file }) => file !== 0 && !files.includes(file));
  if (stranger) throw invalid(`file ${stranger.file} is not among the subscription's files`);
  const selections: SubscriptionDefinition["selections"] = {};
  for (const file of files) {
    const selection = { ...old.selections[file] };
    for (const part of ["fields", "filter"] as const) {
      const given = request.selections.findLast(
        (each) => [0, file].includes(each.file) && each[part] !== undefined,
      );
      const text = given?.[part];
      if (text === undefined || text === selection[part]?.text) continue;
      if (text.trim() === "") delete selection[part];
      else selection[part] = { text, fdtVersion: await check(catalog, database, file, part, text) };
    }
    if (selection.fields || selection.filter) selections[file] = selection;
  }
  const encodings: Record<number, SubscriptionDefinition["encoding"]> = {
    [Encoding.UNSPECIFIED]: old.encoding,
    [Encoding.JSON]: "json",
    [Encoding.PROTOBUF]: "protobuf",
  };
  const encoding = encodings[request.encoding];
  if (!encoding) throw invalid(`there is no encoding ${request.encoding}`);
  return { files, selections, encoding };
}

/** Returns the FDT version whose names the text uses. */
async function check(
  catalog: Catalog,
  database: number,
  file: number,
  part: "fields" | "filter",
  text: string,
): Promise<number> {
  const found = await catalog.files.find(database, file);
  if (!found) throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
  try {
    (part === "fields" ? parseFieldList : compileFilter)(text, compileDefinition(found));
  } catch (error) {
    throw error instanceof InputError ? invalid(`the ${part} of file ${file}, ${error.message}`) : error;
  }
  return found.version;
}

export function editLimits(old: StreamLimits, given: LimitsMessage | undefined): StreamLimits {
  if (!given) return old;
  const bytesMax = Number(given.bytesMax ?? old.bytesMax);
  if (bytesMax !== 0 && (bytesMax < STREAM_BYTES_MIN || !Number.isSafeInteger(bytesMax)))
    throw invalid("a stream's size limit must be from 1 MiB (1,048,576 bytes) to 8 PiB, or none");
  const ageSecondsMax = given.ageSecondsMax ?? old.ageSecondsMax;
  if (ageSecondsMax > AGE_SECONDS_MAX) throw invalid("a stream's age limit can be 100 years at most");
  const policies: Record<number, StreamLimits["whenFull"]> = {
    [WhenFull.UNSPECIFIED]: old.whenFull,
    [WhenFull.STALL]: "stall",
    [WhenFull.DROP]: "drop",
  };
  const whenFull = policies[given.whenFull];
  if (!whenFull) throw invalid(`there is no policy ${given.whenFull} for a full stream`);
  return { bytesMax, ageSecondsMax, whenFull };
}
