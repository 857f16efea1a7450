import { create } from "@bufbuild/protobuf";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  type PartitionedFile as FileMessage,
  PartitionedFileSchema,
  type PartitionService,
} from "@inverta/api/gateway/v1/partition";
import { databaseNumberMax, type PartitionedFile, type RoutingState } from "@inverta/catalog";
import { messageOf, settlesWithin } from "@inverta/service";
import { parseAddress } from "@inverta/service/client";
import { accesses, checkVirtualFile, IsnFormat, withHome } from "@inverta/store/partitioning";
import type { Nuclei } from "../nuclei/nuclei.ts";
import type { Routes } from "../routing/routes.ts";
import { planPartitions } from "./plan-partitions.ts";
import { checkRange, invalid, notFound, unmet } from "./refusals.ts";

const ADDRESSES_MAX = 8;
/** A listing waits no longer for a partition's nucleus. */
const PROBE_MS_MAX = 2000;

export function partitionService(routes: Routes, nuclei: Nuclei): ServiceImpl<typeof PartitionService> {
  return {
    async definePartitionedFile(request) {
      const { database = 0, file = 0 } = request.file ?? {};
      const check = (state: RoutingState): void =>
        checkVirtualFile(state, { database, file }, request.replace);
      await routes.load();
      check(routes.state);
      const planned = await planPartitions(request, routes, nuclei);
      return routes.change(async (state, changes) => {
        check(state);
        const defined = withHome(state, { database, file, partitioning: planned });
        await changes.putFile(defined);
        return { file: fileToMessage(defined) };
      });
    },

    async listPartitionedFiles({ withProblems }) {
      await routes.load();
      const files = routes.state.files.map(fileToMessage);
      await Promise.all(
        (withProblems ? files : []).flatMap(({ partitions }) =>
          partitions.map(async (partition) => {
            const answer = nuclei.describe(partition).then(
              () => "",
              (error: ConnectError) => error.rawMessage,
            );
            partition.problem = (await settlesWithin(PROBE_MS_MAX, answer))
              ? await answer
              : "its nucleus does not answer";
          }),
        ),
      );
      return { files };
    },

    setPartition: ({ id, access, critical, ...named }) =>
      routes.change(async (state, changes) => {
        const file = fileIn(state, named);
        const partition = file.partitioning.partitions[id - 1];
        if (!partition)
          throw notFound(`file ${file.file} has the partitions 1 to ${file.partitioning.partitions.length}`);
        partition.access = accesses.get(access) ?? partition.access;
        partition.critical = critical ?? partition.critical;
        await changes.putFile(file);
        return { file: fileToMessage(file) };
      }),

    dropPartitionedFile: (named) =>
      routes.change(async (state, changes) => {
        const { database, file } = fileIn(state, named);
        await changes.removeFile(database, file);
        return {};
      }),

    async attachDatabase({ database: given }) {
      const { database = 0, addresses = [] } = given ?? {};
      checkRange("the database number", database, 1, databaseNumberMax);
      checkRange("the number of addresses", addresses.length, 1, ADDRESSES_MAX);
      if (!addresses.every(parseAddress))
        throw invalid("an address must be host:port, as in the grpc endpoint of inverta status");
      const check = (state: RoutingState): void => {
        if (state.databases.includes(database) || state.files.some((file) => file.database === database))
          throw new ConnectError(`there is a database ${database} here already`, Code.AlreadyExists);
      };
      check(routes.state);
      await nuclei.directory.addressAmong(addresses, database).catch((error: unknown) => {
        throw unmet(`database ${database} cannot be reached there: ${messageOf(error)}`);
      });
      return routes.change(async (state, changes) => {
        check(state);
        await changes.attach({ number: database, addresses });
        return {};
      });
    },

    async listAttachedDatabases() {
      await routes.load();
      return {
        databases: routes.state.attached.map(({ number, addresses }) => ({ database: number, addresses })),
      };
    },

    detachDatabase: ({ database }) =>
      routes.change(async ({ attached, files, rules }, changes) => {
        if (!attached.some(({ number }) => number === database))
          throw notFound(`no database ${database} is attached`);
        const user = files.find(
          ({ partitioning }) =>
            partitioning.home === database ||
            partitioning.partitions.some((partition) => partition.database === database),
        );
        if (user) throw unmet(`file ${user.file} of database ${user.database} needs database ${database}`);
        if (rules.some(({ targetDatabase }) => targetDatabase === database))
          throw unmet(`an active translation rule leads to database ${database}`);
        await changes.detach(database);
        return {};
      }),
  };
}

export function isReal({ databases, attached }: RoutingState, database: number): boolean {
  return databases.includes(database) || attached.some(({ number }) => number === database);
}

function fileIn(
  { files }: RoutingState,
  { database, file }: { database: number; file: number },
): PartitionedFile {
  const found = files.find((each) => each.database === database && each.file === file);
  if (!found) throw notFound(`database ${database} has no partitioned file ${file}`);
  return found;
}

function fileToMessage({ database, file, partitioning }: PartitionedFile): FileMessage {
  const { field, home, isnBits, partitions } = partitioning;
  const { isExtreme, ownMax } = new IsnFormat(partitioning);
  return create(PartitionedFileSchema, {
    database,
    file,
    field,
    extreme: isExtreme,
    partitionsMax: isExtreme ? 255 : 2 ** (32 - isnBits) - 1,
    homeDatabase: home,
    isnMax: ownMax,
    partitions: partitions.map((partition) => ({
      ...partition,
      high: partition.high?.text,
      access: accesses.entries().find(([, name]) => name === partition.access)?.[0],
    })),
  });
}
