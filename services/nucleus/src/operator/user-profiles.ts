import { create, fromJson, type JsonObject, toJson } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type UserProfile, UserProfileSchema } from "@inverta/api/nucleus/v1/control";
import { InputError } from "@inverta/encoding";
import type { Nucleus } from "../nucleus.ts";

const profilesMax = 100_000;
const pageSize = 1000;
const secondsMax = 1_000_000;
const name = /^[ -~]{0,7}[!-~]$/;

/** What each user ID gets in place of the nucleus's parameters. */
export class UserProfiles {
  readonly #nucleus: Nucleus;
  readonly #profiles: Map<string, UserProfile>;

  constructor(nucleus: Nucleus, stored: Map<string, object>) {
    this.#nucleus = nucleus;
    this.#profiles = new Map(
      Array.from(stored, ([id, json]) => [id, fromJson(UserProfileSchema, json as JsonObject)]),
    );
  }

  of(userId: string): UserProfile | undefined {
    return this.#profiles.get(userId);
  }

  async page(after: string, signal: AbortSignal): Promise<{ profiles: UserProfile[]; withEtData: string[] }> {
    const { catalog, database } = this.#nucleus;
    if (after && !name.test(after)) throw new InputError("`after` must be a user ID");
    await this.#nucleus.flushBuffers(signal);
    const withEtData = await catalog.operations.usersWithEtData(database, after, pageSize);
    const all = new Set([...withEtData, ...this.#profiles.keys().filter((id) => id > after)]);
    const ids = new Set([...all].sort().slice(0, pageSize));
    return {
      profiles: Array.from(ids, (userId) => this.of(userId) ?? create(UserProfileSchema, { userId })),
      withEtData: withEtData.filter((id) => ids.has(id)),
    };
  }

  async put(profile: UserProfile | undefined): Promise<void> {
    const { catalog, database } = this.#nucleus;
    if (!profile || !name.test(profile.userId))
      throw new InputError("a user ID has 1 to 8 printable ASCII characters");
    const { userId, ownerId, priority, transactionSeconds, inactivitySeconds, searchSeconds } = profile;
    if (ownerId && !name.test(ownerId))
      throw new InputError("an owner ID has 1 to 8 printable ASCII characters");
    if (priority > 255) throw new InputError("the priority may be 255 at most");
    if (Math.max(transactionSeconds, inactivitySeconds, searchSeconds) > secondsMax)
      throw new InputError(`a time limit may be ${secondsMax} seconds at most`);
    if (this.#profiles.size >= profilesMax && !this.of(userId))
      throw new ConnectError(`a database may have ${profilesMax} user profiles`, Code.ResourceExhausted);
    await catalog.operations.write(
      database,
      "profile",
      new Map([[userId, toJson(UserProfileSchema, profile) as JsonObject]]),
    );
    this.#profiles.set(userId, profile);
  }

  /** Returns the number of user IDs. */
  async delete(pattern: string, signal: AbortSignal): Promise<number> {
    const { catalog, database, users } = this.#nucleus;
    if (!name.test(pattern)) throw new InputError("give a user ID, or the start of some followed by *");
    const isPrefix = pattern.endsWith("*");
    const start = isPrefix ? pattern.slice(0, -1) : pattern;
    const matches = (id = ""): boolean => id !== "" && (isPrefix ? id.startsWith(start) : id === start);
    const open = users.all.values().find(({ profile }) => matches(profile?.userId));
    if (open)
      throw new ConnectError(
        `user ID ${open.profile?.userId} has session ${open.number} open`,
        Code.FailedPrecondition,
      );
    await this.#nucleus.flushBuffers(signal);
    const ids = [...this.#profiles.keys().filter((id) => matches(id))];
    for (let from = 0; from < ids.length; from += pageSize) {
      const page = ids.slice(from, from + pageSize);
      await catalog.operations.write(database, "profile", new Map(page.map((id) => [id, undefined])));
      for (const id of page) this.#profiles.delete(id);
    }
    return new Set([...ids, ...(await catalog.operations.deleteUserData(database, start, isPrefix))]).size;
  }
}
