import { Code, ConnectError } from "@connectrpc/connect";
import type { ReadLargeObjectRequest, ReadOverflowRequest } from "@inverta/api/cdc/v1/subscription";
import { type Catalog, fileNumberMax, type Partition, type SubscribedFile } from "@inverta/catalog";
import { fromByteString } from "@inverta/encoding";
import { chunkBytesMax, type ElementaryField } from "@inverta/record";
import { storedPage } from "@inverta/record/values";
import { type Caller, requireRead } from "@inverta/service";
import { compileDefinition, MissingChunkError, readChunkedRange } from "@inverta/store";
import { carriedFilesOf } from "./carried-files.ts";
import { findMembers, findSubscription } from "./context.ts";
import { invalid } from "./definition.ts";

const FDT_VERSION_MAX = 0xffff;

export async function* readLargeObject(
  catalog: Catalog,
  { name, file: named, field: fieldName, object }: ReadLargeObjectRequest,
  caller: Caller,
): AsyncGenerator<{ data: Uint8Array }> {
  const [subscription] = await findMembers(catalog, name);
  if (!subscription.partitioned) requireRead(caller, subscription.database, [named]);
  if (!object || !/^[\da-f]{32}$/.test(object.id) || Math.max(object.bytes, object.chunks) >= 2 ** 31)
    throw invalid("give the id, chunks and bytes of a largeObject, as its event has them");
  // An ID alone finds the chunks, so the file that the request names proves nothing.
  const [owner] = await catalog.sql`select database, file from inverta.large_objects where id = ${object.id}`;
  if (owner) requireRead(caller, owner.database, [owner.file]);
  const { database, file } = subscription.partitioned
    ? partitionOf(subscription.partitioned, named, owner)
    : { database: subscription.database, file: named };
  const field = await findLargeField(catalog, database, file, fieldName);
  const page = field.format === "A" && !field.unconverted ? storedPage(field) : undefined;
  try {
    for (let offset = 0; offset < object.bytes; offset += chunkBytesMax) {
      const length = Math.min(chunkBytesMax, object.bytes - offset);
      const stored = await readChunkedRange(catalog.sql, object, offset, length);
      yield { data: page ? Buffer.from(page.decode(stored)) : fromByteString(stored) };
    }
  } catch (error) {
    if (!(error instanceof MissingChunkError)) throw error;
    throw new ConnectError(
      `there is no such version of large object ${object.id}, or no longer`,
      Code.NotFound,
    );
  }
}

/** Events name the partitioned file, so only the object tells whose FDT describes it. */
function partitionOf(
  { file, partitioning }: SubscribedFile,
  named: number,
  owner: Record<string, unknown> | undefined,
): Partition {
  if (named !== file) throw invalid(`file ${named} is not among the subscription's files`);
  const found = partitioning.partitions.find(
    (each) => each.database === owner?.database && each.file === owner.file,
  );
  if (found) return found;
  throw new ConnectError(`file ${file} has no such large object, or no longer`, Code.NotFound);
}

/** In any FDT version, since the event may be older than a new DDM or the file's deletion. */
async function findLargeField(
  catalog: Catalog,
  database: number,
  file: number,
  name: string,
): Promise<ElementaryField> {
  const versions =
    file > fileNumberMax ? [] : await catalog.files.versionsUpTo(database, file, FDT_VERSION_MAX);
  for (const version of versions.sort((left, right) => right.version - left.version)) {
    const { layout, naming } = compileDefinition(version);
    const field = layout.field(naming.find(name)?.shortName ?? name);
    if (field?.kind === "field" && field.chunked) return field;
  }
  throw new ConnectError(`file ${file} has no LB field ${JSON.stringify(name.slice(0, 40))}`, Code.NotFound);
}

export async function* readOverflow(
  catalog: Catalog,
  { name, id }: ReadOverflowRequest,
  caller: Caller,
): AsyncGenerator<{ data: Uint8Array }> {
  const subscription = await findSubscription(catalog, name);
  requireRead(caller, subscription.database, carriedFilesOf(subscription));
  if (!/^[\da-f:-]{1,100}$/.test(id)) throw invalid("give the id in an event's overflow");
  for (let part = 0; ; part++) {
    const data = await catalog.subscriptions.overflowPart(subscription.id, id, part);
    if (data) yield { data };
    else if (part > 0) return;
    else throw new ConnectError(`subscription ${name} has no overflow ${id}, or no longer`, Code.NotFound);
  }
}
