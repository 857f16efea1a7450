import { Code, ConnectError } from "@connectrpc/connect";
import type { Lookups } from "@inverta/call-server";
import { gatewayHeader } from "@inverta/client/transport";
import { requireRead } from "@inverta/service";
import type { Nuclei } from "../nuclei/nuclei.ts";
import type { Layouts } from "../partitions/layouts.ts";
import type { Routes } from "../routing/routes.ts";
import { Translation } from "../routing/translation.ts";

/** A gateway names itself for every database, so that a session's calls all come to it. */
export function lookups(routes: Routes, nuclei: Nuclei, layouts: Layouts): Lookups {
  const locationOf = (database: number): { database: number; active: boolean; gateway: boolean } => ({
    database,
    active: true,
    gateway: true,
  });
  const check = async (database: number): Promise<number> => {
    if (!routes.isKnown(database)) await routes.lookAgain();
    if (!routes.isKnown(database)) throw new ConnectError(`there is no database ${database}`, Code.NotFound);
    return database;
  };
  return {
    streamHeaders: { [gatewayHeader]: "1" },
    findDatabase: async ({ database }) => ({ location: locationOf(await check(database || 1)), here: true }),
    async listDatabases() {
      const { databases, attached, files, rules } = routes.state;
      const numbers = [
        ...databases,
        ...attached.map(({ number }) => number),
        ...[...files, ...rules].map(({ database }) => database),
      ];
      return { locations: [...new Set(numbers)].sort((a, b) => a - b).map(locationOf) };
    },
    async describeFile(request, identity) {
      const source = { database: await check(request.database || 1), file: request.file };
      // The request belongs to no session, and all targets of a file are meant to be alike.
      const translation = Object.assign(new Translation(), { rules: routes.state.rules });
      let target = translation.targetOf(source);
      const isThere = (): boolean =>
        routes.isReal(target.database) || routes.filesOf(target.database)?.has(target.file) === true;
      if (!isThere()) await routes.lookAgain();
      const rule = isThere()
        ? undefined
        : routes.state.rules.find(
            ({ database, file }) => database === source.database && (file || source.file) === source.file,
          );
      if (rule) target = { database: rule.targetDatabase, file: rule.targetFile || source.file };
      if (!isThere())
        throw new ConnectError(`database ${source.database} has no file ${source.file}`, Code.NotFound);
      const partitioned = routes.filesOf(target.database)?.get(target.file);
      for (const { database, file } of partitioned?.partitioning.partitions.slice(0, 1) ?? [target])
        requireRead(identity, database, [file]);
      const definition = await (partitioned ? layouts.definitionOf(partitioned) : nuclei.describe(target));
      return { definition: { ...definition, file: source.file } };
    },
  };
}
