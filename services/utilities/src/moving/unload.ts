import { Code, ConnectError } from "@connectrpc/connect";
import type { UnloadRequest } from "@inverta/api/utilities/v1/utilities";
import type { Catalog } from "@inverta/catalog";
import { Definitions, openFileSnapshot, readChunkedRange } from "@inverta/store";
import type { Nuclei } from "../nuclei.ts";
import { namedLayout, recordFormat } from "./formats.ts";
import type { ReadRange } from "./json-line.ts";

interface UnloadPart {
  data: Uint8Array;
  recordCount: number;
  position: bigint;
}

const partBytes = 256 * 1024;

export async function* unload(
  { catalog, nuclei }: { catalog: Catalog; nuclei: Nuclei },
  { database, file, format: formatName, names }: UnloadRequest,
  signal: AbortSignal,
): AsyncGenerator<UnloadPart> {
  const format = recordFormat(formatName);
  await nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const snapshot = await openFileSnapshot(catalog, database, file);
  if (!snapshot) throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
  const read: ReadRange = (...range) => readChunkedRange(catalog.sql, ...range);
  let pieces: Uint8Array[] = [];
  let [bytes, recordCount] = [0, 0];
  const add = (piece: Uint8Array): void => {
    pieces.push(piece);
    bytes += piece.length;
  };
  const takePart = (): UnloadPart => {
    const part = { data: Buffer.concat(pieces), recordCount, position: BigInt(snapshot.position) };
    [pieces, bytes, recordCount] = [[], 0, 0];
    return part;
  };
  try {
    const definition = await new Definitions(catalog, database).get(file, snapshot.fdtVersion);
    for await (const page of snapshot.records()) {
      for (const { isn, image } of page) {
        const written = format.write(
          namedLayout(definition, names),
          isn,
          definition.layout.decompress(image),
          read,
        );
        if (written instanceof Uint8Array) add(written);
        else {
          for await (const piece of written) {
            if (bytes >= partBytes) yield takePart();
            add(piece);
          }
        }
        recordCount++;
        if (bytes >= partBytes) yield takePart();
      }
    }
    yield takePart();
  } finally {
    await snapshot.close();
  }
}
