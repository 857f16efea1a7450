import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { DatabaseLocationSchema } from "@inverta/api/directory/v1/directory";
import { type Catalog, type Database, databaseNumberMax } from "@inverta/catalog";
import { editionToMessage } from "@inverta/store";

type Location = MessageInitShape<typeof DatabaseLocationSchema>;

/** The DirectoryService, which both listeners offer. */
export interface Directory {
  findDatabase(request: {
    database: number;
    throughGateway: boolean;
  }): Promise<{ location: Location; here: boolean }>;
  listDatabases(): Promise<{ locations: Location[] }>;
}

export function directory(catalog: Catalog, own: number, isActive: () => boolean): Directory {
  return {
    async findDatabase(request) {
      const database = request.database || own;
      const found = await catalog.databases.find(database);
      if (found && !request.throughGateway)
        return { location: locationOf(found), here: database === own && isActive() };
      if (!found && !(database <= databaseNumberMax && (await catalog.routing.serves(database))))
        throw new ConnectError(`there is no database ${database}`, Code.NotFound);
      const [gateway] = await catalog.gateways.list();
      return {
        location: { database, gateway: true, active: gateway !== undefined, ...gateway },
        here: false,
      };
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
