import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Client as RpcClient } from "@connectrpc/connect";
import { ClientService } from "@inverta/api/gateway/v1/client";
import { type PartitionedFileSchema, PartitionService } from "@inverta/api/gateway/v1/partition";
import { TranslationService } from "@inverta/api/gateway/v1/translation";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Edition } from "@inverta/call";
import { type Client, connect } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { startGateway, type TestGateway } from "../gateway/rig.ts";
import { startNucleus, startService, type TestNucleus, type TestService } from "../support/index.ts";
import type { TestParameters } from "../support/nucleus.ts";
import { track } from "../support/resources.ts";

export const virtual = 10;

export interface RealFile {
  database: number;
  file: number;
}

export interface Rig {
  /** That of database 1. Its client goes straight to the nuclei, and to the gateway for virtual databases. */
  first: TestNucleus;
  /** By database. */
  nuclei: Record<number, TestService>;
  gateway: TestGateway;
  /** All its calls go through the gateway. */
  routed: Client;
  partitions: RpcClient<typeof PartitionService>;
  translation: RpcClient<typeof TranslationService>;
  clients: RpcClient<typeof ClientService>;
  /** Under a number that no database has used. */
  defineFile(database: number, fdt: string, parameters?: TestParameters): Promise<RealFile>;
  /** In the virtual database, over a new file in each of the first databases. Undefined stands for no high value. */
  definePartitioned(
    fdt: string,
    highs: (string | undefined)[],
    definition?: Omit<MessageInitShape<typeof PartitionedFileSchema>, "partitions" | "$typeName">,
    parameters?: TestParameters,
  ): Promise<RealFile & { parts: RealFile[] }>;
}

/** Nuclei for the databases from 1, and a gateway. */
export async function startRig(databases: number, edition?: Edition): Promise<Rig> {
  const first = await startNucleus({ edition });
  const nuclei: Rig["nuclei"] = { 1: first.service };
  const others = Array.from({ length: databases - 1 }, (_, index) => index + 2);
  const [gateway] = await Promise.all([
    startGateway(first),
    ...others.map(async (number) => {
      await first.catalog.databases.create({ number, edition });
      const env = {
        INVERTA_POSTGRES_URL: first.postgresUrl,
        INVERTA_DATABASE: String(number),
        INVERTA_LEASE_MS: "3000",
      };
      nuclei[number] = await startService("nucleus", env);
    }),
  ]);
  const { address, callAddress, token } = gateway.service;
  const routed = connect({ address: callAddress, token });
  track({ stop: () => routed.close() });
  const partitions = connectTo(PartitionService, address, token);
  let files = 0;
  const defineFile: Rig["defineFile"] = async (database, fdt, parameters = {}) => {
    const file = ++files;
    await connectTo(NucleusService, nuclei[database]?.address ?? "", token).defineFile({
      file,
      name: `FILE-${file}`,
      fdt,
      parameters,
    });
    return { database, file };
  };
  return {
    ...{ first, nuclei, gateway, routed, partitions, defineFile },
    translation: connectTo(TranslationService, address, token),
    clients: connectTo(ClientService, address, token),
    async definePartitioned(fdt, highs, definition = { field: "AA" }, parameters = {}) {
      const parts = await Promise.all(
        highs.map((_, index) => defineFile(1 + (index % databases), fdt, parameters)),
      );
      const named = { database: virtual, file: ++files };
      await partitions.definePartitionedFile({
        file: {
          ...named,
          ...definition,
          partitions: parts.map((part, index) => ({ ...part, high: highs[index] })),
        },
      });
      return { ...named, parts };
    },
  };
}
