import { and, asc, eq, lte, max, not, sql } from "drizzle-orm";
import { notify, type Orm } from "./orm.ts";
import { databases } from "./schema/databases.ts";
import {
  attachedDatabases,
  clientProfiles,
  partitionedFiles,
  type TranslationRule,
  translationGenerations,
} from "./schema/routing.ts";

export type PartitionedFile = typeof partitionedFiles.$inferSelect;
export type AttachedDatabase = typeof attachedDatabases.$inferSelect;
export type ClientProfile = typeof clientProfiles.$inferSelect;
export type TranslationGeneration = typeof translationGenerations.$inferSelect;

/** All that decides where a gateway sends a call. */
export interface RoutingState {
  /** Those of this catalog. */
  databases: number[];
  attached: AttachedDatabase[];
  files: PartitionedFile[];
  /** The active generation, or 0 without one. */
  generation: number;
  rules: TranslationRule[];
  profiles: ClientProfile[];
}

const generationsKept = 100;

/** Whoever takes a database number, or changes the routing, takes this first. */
export const lockRouting = sql`lock table ${attachedDatabases} in share row exclusive mode`;

export class Routing {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async read(): Promise<RoutingState> {
    const orm = this.#orm;
    const [own, attached, files, profiles, [active]] = await Promise.all([
      orm.select({ number: databases.number }).from(databases).orderBy(asc(databases.number)),
      orm.select().from(attachedDatabases).orderBy(asc(attachedDatabases.number)),
      orm.select().from(partitionedFiles).orderBy(asc(partitionedFiles.database), asc(partitionedFiles.file)),
      orm.select().from(clientProfiles).orderBy(asc(clientProfiles.job)),
      orm.select().from(translationGenerations).where(translationGenerations.active.getSQL()),
    ]);
    // A restore builds its database under a negative number.
    const numbers = own.map(({ number }) => number).filter((number) => number > 0);
    return {
      databases: numbers,
      attached,
      files,
      profiles,
      generation: active?.generation ?? 0,
      rules: active?.rules ?? [],
    };
  }

  async findFile(database: number, file: number): Promise<PartitionedFile | undefined> {
    return (await this.#orm.select().from(partitionedFiles).where(fileKey(database, file)))[0];
  }

  /** Whether the number is that of a virtual or an attached database, or one that a rule translates. */
  async serves(database: number): Promise<boolean> {
    const [row] = await this.#orm.execute<{ served: boolean }>(sql`select
      exists (select from ${partitionedFiles} where database = ${database})
      or exists (select from ${attachedDatabases} where number = ${database})
      or exists (select from ${translationGenerations}
        where active and rules @> jsonb_build_array(jsonb_build_object('database', ${database}::integer))) as served`);
    return row?.served ?? false;
  }

  /** What to tell someone who wants a database that this catalog does not have. */
  async explainAbsence(database: number): Promise<string> {
    const { files, attached } = await this.read();
    const first = files.find((file) => file.database === database)?.partitioning.partitions[0];
    if (first)
      return `database ${database} is virtual, and this needs a real one; name a partition, such as file ${first.file} of database ${first.database} (see "inverta partition list")`;
    if (attached.some(({ number }) => number === database))
      return `database ${database} is attached, so only its own platform can do this`;
    return `there is no database ${database}`;
  }

  /** Runs `work` while no other change can, so that what it has checked still holds when it writes. */
  change<Result>(work: (state: RoutingState, changes: RoutingChanges) => Promise<Result>): Promise<Result> {
    return this.#orm.transaction(async (transaction) => {
      await transaction.execute(lockRouting);
      const result = await work(await new Routing(transaction).read(), new RoutingChanges(transaction));
      await notify(transaction, "routing", 0);
      return result;
    });
  }

  generations(): Promise<TranslationGeneration[]> {
    return this.#orm.select().from(translationGenerations).orderBy(asc(translationGenerations.generation));
  }
}

export class RoutingChanges {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  async putFile(file: PartitionedFile): Promise<void> {
    await this.#orm
      .insert(partitionedFiles)
      .values(file)
      .onConflictDoUpdate({ target: [partitionedFiles.database, partitionedFiles.file], set: file });
  }

  async removeFile(database: number, file: number): Promise<void> {
    await this.#orm.delete(partitionedFiles).where(fileKey(database, file));
  }

  async attach(database: AttachedDatabase): Promise<void> {
    await this.#orm
      .insert(attachedDatabases)
      .values(database)
      .onConflictDoUpdate({ target: attachedDatabases.number, set: database });
  }

  async detach(database: number): Promise<void> {
    await this.#orm.delete(attachedDatabases).where(eq(attachedDatabases.number, database));
  }

  async putProfile(profile: ClientProfile): Promise<void> {
    await this.#orm
      .insert(clientProfiles)
      .values(profile)
      .onConflictDoUpdate({ target: clientProfiles.job, set: profile });
  }

  async removeProfile(job: string): Promise<void> {
    await this.#orm.delete(clientProfiles).where(eq(clientProfiles.job, job));
  }

  /** Without a number, the newest. */
  async findGeneration(generation?: number): Promise<TranslationGeneration | undefined> {
    const { generation: column } = translationGenerations;
    const wanted = generation ?? sql`(select ${max(column)} from ${translationGenerations})`;
    return (await this.#orm.select().from(translationGenerations).where(eq(column, wanted)))[0];
  }

  /** It is not active yet. The oldest ones make way. */
  async addGeneration(rules: TranslationRule[], createdBy: string): Promise<number> {
    const generation = ((await this.findGeneration())?.generation ?? 0) + 1;
    await this.#orm.insert(translationGenerations).values({ generation, rules, createdBy });
    await this.#orm
      .delete(translationGenerations)
      .where(
        and(
          lte(translationGenerations.generation, generation - generationsKept),
          not(translationGenerations.active),
        ),
      );
    return generation;
  }

  /** 0 leaves none active. */
  async activate(generation: number): Promise<void> {
    await this.#orm.update(translationGenerations).set({ active: false });
    await this.#orm
      .update(translationGenerations)
      .set({ active: true })
      .where(eq(translationGenerations.generation, generation));
  }
}

function fileKey(database: number, file: number): ReturnType<typeof and> {
  return and(eq(partitionedFiles.database, database), eq(partitionedFiles.file, file));
}
