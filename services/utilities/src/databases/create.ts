import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { Edition } from "@inverta/api/catalog/v1/catalog";
import {
  type CreateDatabaseRequest,
  type Database as DatabaseMessage,
  DatabaseSchema,
} from "@inverta/api/utilities/v1/database";
import { type Catalog, type Database, databaseNumberMax } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { editionFromMessage, editionToMessage } from "@inverta/store";
import type { Nuclei } from "../nuclei.ts";

const databaseName = /^[A-Za-z0-9][A-Za-z0-9_-]{0,31}$/;

export function databaseToMessage({ number, name, edition, history, nucleus }: Database): DatabaseMessage {
  const callAddress = nucleus?.callAddress;
  return create(DatabaseSchema, { number, name, history, edition: editionToMessage(edition), callAddress });
}

/** Whatever runs the platform starts the nucleus; this only waits for it. */
export async function createDatabase(
  { catalog, nuclei }: { catalog: Catalog; nuclei: Nuclei },
  { number, name, edition }: CreateDatabaseRequest,
  signal: AbortSignal,
): Promise<DatabaseMessage | undefined> {
  checkNumber(number);
  if (name !== "") checkName(name);
  if (!Object.values<Edition>(Edition).includes(edition))
    throw new InputError(`there is no edition ${edition}`);
  const database = { number, name: name || undefined, edition: editionFromMessage(edition) };
  if (!(await catalog.databases.create(database))) {
    throw new ConnectError(`database ${number} already exists`, Code.AlreadyExists);
  }
  await awaitNucleus({ nuclei }, number, "created", signal);
  const created = await catalog.databases.find(number);
  return created && databaseToMessage(created);
}

export function checkNumber(number: number): void {
  if (number < 1 || number > databaseNumberMax)
    throw new InputError(`the database number must be from 1 to ${databaseNumberMax}`);
}

export function checkName(name: string): void {
  if (databaseName.test(name)) return;
  throw new InputError(
    `the database name ${quoteInput(name)} must be 1 to 32 letters, digits, hyphens and underscores`,
  );
}

export async function awaitNucleus(
  { nuclei }: { nuclei: Nuclei },
  number: number,
  deed: "created" | "restored",
  signal: AbortSignal,
): Promise<void> {
  try {
    await nuclei.ask(number, signal, (nucleus) => nucleus.getStatus({}, { signal }));
  } catch (error) {
    signal.throwIfAborted();
    const message = `database ${number} was ${deed}, but no nucleus has started for it`;
    throw new ConnectError(message, Code.Unavailable, undefined, undefined, error);
  }
}
