import { create } from "@bufbuild/protobuf";
import { timestampDate, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { type SaveInfo, SaveInfoSchema } from "@inverta/api/utilities/v1/recovery";
import { type Catalog, databaseNumberMax, PositionGoneError, type Save } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { OneAtATime } from "@inverta/service";
import { chainOf } from "@inverta/store/recovery";
import type { SaveFolder } from "./save/save-folder.ts";

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const locationText = /^[^\0]{1,4096}$/;
const secondsMax = 253_402_300_799n;

/** The saves that are known, and the hold that the latest has on its log. */
export class Catalogue {
  readonly #catalog: Catalog;
  readonly #folder: SaveFolder;
  readonly #turns = new OneAtATime();

  constructor(catalog: Catalog, folder: SaveFolder) {
    this.#catalog = catalog;
    this.#folder = folder;
  }

  /** Returns a warning if the log after it is gone. */
  add(save: Save): Promise<string | undefined> {
    return this.#turns.run(async () => {
      await this.#catalog.saves.record(save);
      return this.#holdLog(save.database);
    });
  }

  /** The latest save of a whole database in its present history whose chain is complete. */
  async latest(
    database: number,
    isChosen: (save: Save) => boolean = () => true,
  ): Promise<Save[] | undefined> {
    const history = (await this.#catalog.databases.find(database))?.history;
    const saves = (await this.#catalog.saves.list(database)).filter(
      (save) => save.history === history && !save.partial && isChosen(save),
    );
    return saves
      .values()
      .map((save) => chainOf(save, saves))
      .find(Boolean);
  }

  async find(id: string): Promise<Save> {
    const [save, another] = (await this.#catalog.saves.list(0)).filter(
      (save) => id !== "" && save.id.startsWith(id),
    );
    if (!save) throw new ConnectError(`the catalogue has no save ${quoteInput(id)}`, Code.NotFound);
    if (another) throw new InputError(`the IDs of several saves start with ${quoteInput(id)}`);
    return save;
  }

  async refuseIfNeeded(save: Save): Promise<void> {
    const all = await this.#catalog.saves.list(save.database);
    const rest = all.filter(({ id }) => id !== save.id);
    const orphan = rest.find((other) => chainOf(other, all) && !chainOf(other, rest));
    if (!orphan) return;
    const message = `the incremental save ${orphan.id} needs save ${save.id}; forget that one first`;
    throw new ConnectError(message, Code.FailedPrecondition);
  }

  /** The file goes first, since one left in the folder would be catalogued again. */
  forget(save: Save): Promise<void> {
    return this.#turns.run(async () => {
      if (save.inFolder) await this.#folder.remove(save.location);
      await this.#catalog.saves.forget(save.id);
      await this.#holdLog(save.database);
    });
  }

  async #holdLog(database: number): Promise<string | undefined> {
    const reader = { database, kind: "save", name: "latest" } as const;
    const [latest] = (await this.latest(database)) ?? [];
    try {
      await (latest
        ? this.#catalog.readers.place(reader, latest.position)
        : this.#catalog.readers.remove(reader));
      return undefined;
    } catch (error) {
      if (!(error instanceof PositionGoneError)) throw error;
      await this.#catalog.readers.remove(reader);
      return `The latest save cannot be regenerated from the archive: ${error.message}.`;
    }
  }
}

export function saveToMessage({ position, basePosition, time, bytes, ...save }: Save): SaveInfo {
  return create(SaveInfoSchema, {
    ...save,
    position: BigInt(position),
    basePosition: basePosition === null ? undefined : BigInt(basePosition),
    time: timestampFromDate(time),
    bytes: BigInt(bytes),
  });
}

/** For a save that a caller keeps. */
export function saveFromMessage(message: SaveInfo | undefined): Save {
  if (!message?.time) throw new InputError("a save must be described as its header does");
  const { id, database, history, position, basePosition, partial, files, time, bytes, location } = message;
  const isValid =
    [id, history].every((text) => uuid.test(text)) &&
    database >= 1 &&
    database <= databaseNumberMax &&
    [position, bytes].every((count) => count <= Number.MAX_SAFE_INTEGER) &&
    (basePosition ?? 0n) <= position &&
    time.seconds >= 0n &&
    time.seconds <= secondsMax &&
    locationText.test(location);
  if (!isValid) throw new InputError(`the description of the save ${quoteInput(location)} is not valid`);
  return {
    ...{ id, database, history, partial, files, location, inFolder: false },
    position: Number(position),
    basePosition: basePosition === undefined ? null : Number(basePosition),
    time: timestampDate(time),
    bytes: Number(bytes),
  };
}
