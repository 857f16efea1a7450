import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Client as RpcClient } from "@connectrpc/connect";
import type { FileParametersSchema } from "@inverta/api/catalog/v1/catalog";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Edition } from "@inverta/call";
import { type Catalog, openCatalog } from "@inverta/catalog";
import { type Client, connect } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { createTestPostgres } from "./postgres.ts";
import { track } from "./resources.ts";
import { startService, type TestService } from "./services.ts";

export interface TestNucleus {
  service: TestService;
  client: Client;
  management: RpcClient<typeof NucleusService>;
  catalog: Catalog;
  postgresUrl: string;
  /** Defines a file under a number not used before, and returns that. */
  defineFile(fdt: string, parameters?: TestParameters): Promise<number>;
}

export type TestParameters = MessageInitShape<typeof FileParametersSchema>;

export interface NucleusOptions {
  edition?: Edition;
  env?: NodeJS.ProcessEnv;
  /** Default: a new database on the shared server. */
  postgresUrl?: string;
}

/** A nucleus for database 1 with no other service and no NATS. Its lease is short, so that restarts are quick. */
export async function startNucleus({
  edition,
  env,
  postgresUrl: given,
}: NucleusOptions = {}): Promise<TestNucleus> {
  const postgresUrl = given ?? (await createTestPostgres());
  const catalog = openCatalog(postgresUrl);
  track({ stop: () => catalog.close() });
  await catalog.migrate();
  await catalog.databases.create({ number: 1, edition });
  const service = await startService("nucleus", {
    INVERTA_POSTGRES_URL: postgresUrl,
    INVERTA_LEASE_MS: "3000",
    ...env,
  });
  const client = connect({ address: service.callAddress, token: service.token });
  track({ stop: () => client.close() });
  const management = connectTo(NucleusService, service.address, service.token);
  let files = 0;
  const defineFile = async (fdt: string, parameters: TestParameters = {}): Promise<number> => {
    const file = ++files;
    await management.defineFile({ file, name: `FILE-${file}`, fdt, parameters });
    return file;
  };
  return { service, client, management, catalog, postgresUrl, defineFile };
}
