import type { Catalog, LogReader } from "@inverta/catalog";
import { metrics, sharedReading } from "@inverta/service";
import { type Lag, lagMeter } from "@inverta/store";
import type { Keepers } from "./keepers.ts";

interface LogState {
  readonly database: number;
  readonly archiveLag: Lag;
  readonly archiveBytes: number;
  readonly isFailing: boolean;
  readonly readers: readonly (LogReader & { readonly lag: Lag })[];
}

async function readLogStates(catalog: Catalog, keepers: Keepers): Promise<LogState[]> {
  const states: LogState[] = [];
  for (const { number: database, history } of await catalog.databases.list()) {
    const id = { database, history };
    const { lagOf } = await lagMeter(catalog, id);
    const readers = [];
    for (const reader of await catalog.readers.list(database))
      readers.push({ ...reader, lag: await lagOf(reader.position) });
    const { archiver, pruner } = keepers.of(id);
    states.push({
      database,
      archiveLag: await lagOf(await catalog.segments.archivedPosition(id)),
      archiveBytes: (await catalog.segments.size(id)).bytes,
      isFailing: Boolean(archiver.problem || pruner.problem),
      readers,
    });
  }
  return states;
}

/** The archive's lag and that of the log's readers, asked of PostgreSQL at each collection. */
export function addLogMetrics(catalog: Catalog, keepers: Keepers): void {
  const states = sharedReading(() => readLogStates(catalog, keepers));
  const ofArchive = (name: string, help: string, value: (state: LogState) => number): void =>
    metrics.gauge({ name, help, labels: ["database"] }, async (report) => {
      for (const state of await states()) report(value(state), state.database);
    });
  const ofReaders = (
    name: string,
    help: string,
    value: (reader: LogState["readers"][number]) => number,
  ): void =>
    metrics.gauge({ name, help, labels: ["database", "kind", "reader"] }, async (report) => {
      for (const { database, readers } of await states())
        for (const reader of readers) report(value(reader), database, reader.kind, reader.name);
    });

  ofArchive(
    "inverta_archive_lag_entries",
    "Log entries not yet archived.",
    ({ archiveLag }) => archiveLag.entries,
  );
  ofArchive(
    "inverta_archive_lag_seconds",
    "The age of the oldest entry not yet archived.",
    ({ archiveLag }) => archiveLag.seconds,
  );
  ofArchive("inverta_archive_bytes", "The size of the archive.", ({ archiveBytes }) => archiveBytes);
  ofArchive("inverta_archive_failing", "1 while archiving or retention fails.", ({ isFailing }) =>
    Number(isFailing),
  );
  ofReaders(
    "inverta_log_reader_lag_entries",
    "Log entries that a reader still needs.",
    ({ lag }) => lag.entries,
  );
  ofReaders(
    "inverta_log_reader_lag_seconds",
    "The age of the oldest entry that a reader needs.",
    ({ lag }) => lag.seconds,
  );
  ofReaders("inverta_log_reader_given_up", "1 if retention has given a reader up.", ({ givenUp }) =>
    Number(givenUp !== null),
  );
}
