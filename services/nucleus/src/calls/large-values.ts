import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import { type FormatBuffer, LargeObjectAccess, type RecordValues } from "@inverta/record";
import { appendChunks, readChunkedRange } from "@inverta/store";
import type { OpenFile } from "../files/open-file.ts";
import type { CallContext } from "./call-context.ts";
import { inBufferSet } from "./formats.ts";

/** Reads a record through formats that name LB fields. `room` is that of each record buffer. */
export async function readLarge(
  context: CallContext,
  formats: FormatBuffer[],
  record: RecordValues,
  room: (index: number) => number,
): Promise<ByteString[]> {
  const { result, advance } = await run(context, (access) =>
    formats.map((format, index) =>
      inBufferSet(index, () => format.read(record, context.encoding, room(index), access)),
    ),
  );
  if (advance?.pastEnd && tracksPosition(context)) {
    throw new ResponseError(Response.endOfFile, "the ISN lower limit is at or past the end of the value");
  }
  return result;
}

/** Applies a record buffer through a format that names LB fields. The chunks are durable when it returns. */
export async function updateLarge(
  context: CallContext,
  file: OpenFile,
  update: (access: LargeObjectAccess) => RecordValues,
): Promise<RecordValues> {
  const { nucleus, session } = context;
  const { result, newChunks } = await run(context, update);
  if (newChunks.length === 0) return result;
  for (const { id, number } of newChunks) if (number === 1) session.transaction.newObjects.add(id);
  context.dataIos++;
  await context.waitForLog(appendChunks(nucleus.catalog.sql, nucleus.lease.fence, file.number, newChunks));
  return result;
}

async function run<Result>(
  context: CallContext,
  work: (access: LargeObjectAccess) => Result,
): Promise<{ result: Result } & Pick<LargeObjectAccess, "advance" | "newChunks">> {
  const tracks = tracksPosition(context);
  const access = new LargeObjectAccess(tracks ? context.call.isnLowerLimit : 0);
  const result = await access.run(
    () => work(access),
    (...range) => {
      context.proceed();
      const { catalog, meters } = context.nucleus;
      meters.logicalReads++;
      return context.read("records", meters.query(readChunkedRange(catalog.sql, ...range)));
    },
  );
  const { position, advance, newChunks } = access;
  if (tracks && advance) context.result.isnLowerLimit = position + advance.bytes;
  return { result, advance, newChunks };
}

/** With option L, the ISN lower limit counts the bytes of the `(*,n)` segment's value that are done. */
function tracksPosition({ call }: CallContext): boolean {
  return call.option2 === "L";
}
