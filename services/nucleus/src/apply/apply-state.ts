// What has been applied to a file. It is ET data, so it commits with the changes, and saves and replays carry it.
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { type AppliedExtract, type ApplyState, ApplyStateSchema } from "@inverta/api/nucleus/v1/apply";
import { type ByteString, fromByteString, InputError, toByteString } from "@inverta/encoding";
import { applyUserId, readUserData } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";

export interface Progress {
  readonly state: ApplyState;
  /** Of the user ID's last commit. */
  readonly sequence: number;
}

export type Counts = Pick<AppliedExtract, "stored" | "updated" | "deleted">;

// Together these keep it within the 2,000 bytes of ET data.
const digestBytes = 8;
const nameBytesMax = 40;
const extractsMax = 7;
const earlierDigestsMax = 128;

/** As of the flush position. */
export async function readProgress({ catalog, database }: Nucleus, file: number): Promise<Progress> {
  const user = await readUserData(catalog.sql, database, applyUserId(file));
  return {
    state: fromBinary(ApplyStateSchema, fromByteString(user?.etData ?? "")),
    sequence: user?.sequence ?? 0,
  };
}

export function etDataOf(state: ApplyState): ByteString {
  return toByteString(toBinary(ApplyStateSchema, state));
}

/** The state after one more transaction of this extract. */
export function advanced(state: ApplyState, extract: AppliedExtract, counts: Counts): ApplyState {
  const { digest, sourceDatabase, firstMicros, lastMicros, records, recordsDone } = extract;
  if (digest.length !== digestBytes) throw new InputError(`an extract's digest has ${digestBytes} bytes`);
  const last = state.extracts.at(-1);
  const begun = last && Buffer.compare(last.digest, digest) === 0 ? last : undefined;
  const earlier = begun ? state.extracts.slice(0, -1) : state.extracts.slice();
  const dropped = earlier.splice(0, earlier.length + 1 - extractsMax).map((each) => each.digest);
  const latest = {
    digest,
    name: shortened(extract.name),
    sourceDatabase,
    firstMicros,
    lastMicros,
    records,
    recordsDone,
    appliedMicros: BigInt(Date.now()) * 1000n,
    stored: (begun?.stored ?? 0) + counts.stored,
    updated: (begun?.updated ?? 0) + counts.updated,
    deleted: (begun?.deleted ?? 0) + counts.deleted,
  };
  return create(ApplyStateSchema, {
    extracts: [...earlier, latest],
    earlierDigests: Buffer.concat([state.earlierDigests, ...dropped]).subarray(
      -earlierDigestsMax * digestBytes,
    ),
  });
}

/** Names of extracts mostly differ at their ends. */
function shortened(name: string): string {
  const characters = [...name].slice(-nameBytesMax);
  while (Buffer.byteLength(characters.join("")) > nameBytesMax) characters.shift();
  return characters.join("");
}
