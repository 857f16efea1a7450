import { and, asc, desc, eq, gt, lt, type SQL } from "drizzle-orm";
import type { Orm } from "./orm.ts";
import { checkpoints } from "./schema/archive.ts";
import { type LogId, rowsOf } from "./segments.ts";

export type Checkpoint = Omit<typeof checkpoints.$inferSelect, keyof LogId>;

/** The index of archived checkpoints, which `Segments.record` fills. An empty name stands for any. */
export class Checkpoints {
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
  }

  after(log: LogId, name: string, position: number, countMax: number): Promise<Checkpoint[]> {
    return this.#orm
      .select()
      .from(checkpoints)
      .where(and(named(log, name), gt(checkpoints.position, position)))
      .orderBy(asc(checkpoints.position))
      .limit(countMax);
  }

  async latest(log: LogId, name: string): Promise<Checkpoint | undefined> {
    const [checkpoint] = await this.#orm
      .select()
      .from(checkpoints)
      .where(named(log, name))
      .orderBy(desc(checkpoints.position))
      .limit(1);
    return checkpoint;
  }

  /** Returns how many there were. Their log entries stay. */
  async removeBefore(log: LogId, timeMicros: bigint): Promise<number> {
    const { count } = await this.#orm
      .delete(checkpoints)
      .where(and(rowsOf(checkpoints, log), lt(checkpoints.timeMicros, timeMicros)));
    return count;
  }
}

function named(log: LogId, name: string): SQL | undefined {
  return and(rowsOf(checkpoints, log), name ? eq(checkpoints.name, name) : undefined);
}
