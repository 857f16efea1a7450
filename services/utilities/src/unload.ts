import { Code, ConnectError } from "@connectrpc/connect";
import type { UnloadRequest } from "@inverta/api/utilities/v1/utilities";
import type { Catalog } from "@inverta/catalog";
import { imageFdtVersion } from "@inverta/record";
import { Definitions, openFileSnapshot } from "@inverta/store";
import { namedLayout, recordFormat } from "./formats.ts";
import type { Nuclei } from "./nuclei.ts";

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
  const definitions = new Definitions(catalog, database);
  let records: Uint8Array[] = [];
  let bytes = 0;
  const takePart = (): UnloadPart => {
    const data = Buffer.concat(records);
    const recordCount = records.length;
    [records, bytes] = [[], 0];
    return { data, recordCount, position: BigInt(snapshot.position) };
  };
  try {
    for await (const page of snapshot.records()) {
      for (const { isn, image } of page) {
        const version = imageFdtVersion(image);
        const definition = definitions.known(file, version) ?? (await definitions.get(file, version));
        const written = format.write(
          namedLayout(definition, names),
          isn,
          definition.layout.decompress(image),
        );
        records.push(written);
        bytes += written.length;
        if (bytes >= partBytes) yield takePart();
      }
    }
    yield takePart();
  } finally {
    await snapshot.close();
  }
}
