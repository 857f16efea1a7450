import { and, asc, eq, isNull, sql } from "drizzle-orm";
import { AuditTrail } from "./audit-trail.ts";
import { notify, type Orm } from "./orm.ts";
import { accessState, roles, tokens } from "./schema/access.ts";
import { files } from "./schema/files.ts";

export type { AuditEntry, AuditFilter, AuditTrail } from "./audit-trail.ts";
export type { Grant } from "./schema/access.ts";

export type Role = typeof roles.$inferSelect;
export type Token = typeof tokens.$inferSelect;
export type NewToken = Omit<Token, "id" | "createdAt" | "revokedAt">;

/** Tokens and roles. Change them inside `change`. */
export class Access {
  readonly audit: AuditTrail;
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
    this.audit = new AuditTrail(orm);
  }

  /** Runs changes one at a time, so that what `work` has checked stays true, and then tells every service. */
  change<Result>(work: (inside: Access) => Promise<Result>): Promise<Result> {
    return this.#orm.transaction(async (transaction) => {
      await transaction
        .insert(accessState)
        .values({})
        .onConflictDoUpdate({ target: accessState.only, set: { revision: sql`gen_random_uuid()` } });
      await notify(transaction, "access", 0);
      return work(new Access(transaction));
    });
  }

  /** Differs after every change. */
  async revision(): Promise<string> {
    return (await this.#orm.select().from(accessState))[0]?.revision ?? "";
  }

  /** The files with passwords or owners, which only direct calls can honour. */
  guardedFiles(): Promise<{ database: number; file: number }[]> {
    return this.#orm
      .select({ database: files.database, file: files.file })
      .from(files)
      .where(sql`${files.parameters} ? 'protection' or ${files.parameters} ->> 'ownerField' <> ''`)
      .orderBy(asc(files.database), asc(files.file));
  }

  /** The roles and the tokens that are not revoked, as they were at one moment. */
  snapshot(): Promise<{ revision: string; roles: Role[]; tokens: Token[] }> {
    return this.#orm.transaction(
      async (transaction) => {
        const inside = new Access(transaction);
        return {
          revision: await inside.revision(),
          roles: await inside.roles(),
          tokens: await inside.tokens(),
        };
      },
      { isolationLevel: "repeatable read", accessMode: "read only" },
    );
  }

  roles(): Promise<Role[]> {
    return this.#orm.select().from(roles).orderBy(asc(roles.name));
  }

  async saveRole(role: Role): Promise<void> {
    await this.#orm.insert(roles).values(role).onConflictDoUpdate({ target: roles.name, set: role });
  }

  async deleteRole(name: string): Promise<void> {
    await this.#orm.delete(roles).where(eq(roles.name, name));
  }

  tokens({ withRevoked = false } = {}): Promise<Token[]> {
    return this.#orm
      .select()
      .from(tokens)
      .where(withRevoked ? undefined : isNull(tokens.revokedAt))
      .orderBy(asc(tokens.name), asc(tokens.createdAt));
  }

  /** Undefined if the name or the certificate's name is taken. */
  async createToken(token: NewToken): Promise<Token | undefined> {
    return (await this.#orm.insert(tokens).values(token).onConflictDoNothing().returning())[0];
  }

  /** Undefined if no token that is not revoked has the name. */
  async updateToken(
    name: string,
    changes: Partial<Pick<Token, "roles" | "expiresAt" | "revokedAt">>,
  ): Promise<Token | undefined> {
    const chosen = and(eq(tokens.name, name), isNull(tokens.revokedAt));
    return (await this.#orm.update(tokens).set(changes).where(chosen).returning())[0];
  }
}
