import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { DatabaseLocationSchema } from "@inverta/api/directory/v1/directory";
import type { Catalog, Database } from "@inverta/catalog";
import { editionToMessage } from "@inverta/store";

type Location = MessageInitShape<typeof DatabaseLocationSchema>;

/** The DirectoryService, which both listeners offer. */
export interface Directory {
  findDatabase(request: { database: number }): Promise<{ location: Location; here: boolean }>;
  listDatabases(): Promise<{ locations: Location[] }>;
}

export function directory(catalog: Catalog, own: number, isActive: () => boolean): Directory {
  return {
    async findDatabase(request) {
      const database = request.database || own;
      const found = await catalog.databases.find(database);
      if (!found) throw new ConnectError(`there is no database ${database}`, Code.NotFound);
      return { location: locationOf(found), here: database === own && isActive() };
    },
    listDatabases: async () => ({ locations: (await catalog.databases.list()).map(locationOf) }),
  };
}

function locationOf({ number, name, edition, nucleus }: Database): Location {
  return {
    database: number,
    name,
    edition: editionToMessage(edition),
    active: nucleus !== undefined,
    ...nucleus,
  };
}
