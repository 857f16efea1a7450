import { randomBytes } from "node:crypto";
import { fromJson, type JsonObject, toJson } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { type Password, PasswordSchema, type Permission } from "@inverta/api/nucleus/v1/protection";
import { ResponseError } from "@inverta/call";
import { type ByteString, InputError, quoteInput } from "@inverta/encoding";
import { stretchSecret } from "@inverta/record";
import type { Nucleus } from "../nucleus.ts";
import { SecretChecks } from "./secret-checks.ts";
import { compileCondition } from "./value-conditions.ts";

interface StoredPassword {
  salt: string;
  hash: string;
  password: JsonObject;
}

const passwordsMax = 10_000;
const permissionLevelMax = 14;
const conditionBytesMax = 4096;

/** The security file. A call gives a password and no name, so all share one salt: finding it takes one hash. */
export class Passwords {
  readonly #nucleus: Nucleus;
  readonly #salt: string;
  readonly #byHash = new Map<string, Password>();
  readonly #checks = new SecretChecks<{ hash: string }>();

  constructor(nucleus: Nucleus, stored: Map<string, object>) {
    const entries = [...stored.values()] as StoredPassword[];
    this.#nucleus = nucleus;
    this.#salt = entries[0]?.salt ?? randomBytes(16).toString("base64url");
    for (const { hash, password } of entries) this.#byHash.set(hash, fromJson(PasswordSchema, password));
  }

  get isEmpty(): boolean {
    return this.#byHash.size === 0;
  }

  list(): Password[] {
    return [...this.#byHash.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  find(secret: ByteString): Password | undefined | Promise<Password | undefined> {
    const outcome = this.#hashOf(secret);
    return outcome instanceof Promise
      ? outcome.then(({ hash }) => this.#byHash.get(hash))
      : this.#byHash.get(outcome.hash);
  }

  async put(password: Password | undefined, secret: string): Promise<void> {
    if (!password || !/^[A-Za-z0-9][\w-]{0,31}$/.test(password.name))
      throw new InputError("a password's name has 1 to 32 letters, digits, hyphens and underscores");
    const { name, permissions } = password;
    const earlier = this.#hashNamed(name);
    if ((secret || !earlier) && !/^[ -~]{0,7}[!-~]$/.test(secret))
      throw new InputError("a password has 1 to 8 printable ASCII characters, and does not end with a blank");
    if (new Set(permissions.map(({ file }) => file)).size < permissions.length)
      throw new InputError("a password has one permission for each file");
    for (const permission of permissions) this.#check(permission);
    if (!earlier && this.#byHash.size >= passwordsMax)
      throw new ConnectError(`a database may have ${passwordsMax} passwords`, Code.ResourceExhausted);
    const hash = !secret && earlier ? earlier : (await this.#hashOf(secret)).hash;
    if (hash !== earlier && this.#byHash.has(hash))
      throw new ConnectError("another password has this secret; choose another", Code.AlreadyExists);
    await this.#store(name, {
      salt: this.#salt,
      hash,
      password: toJson(PasswordSchema, password) as JsonObject,
    });
    this.#byHash.set(hash, password);
  }

  async delete(name: string): Promise<void> {
    if (!this.#hashNamed(name))
      throw new ConnectError(`there is no password ${quoteInput(name)}`, Code.NotFound);
    await this.#store(name, undefined);
  }

  /** Otherwise the next file of that number would be open to the old one's passwords. */
  async forgetFile(file: number): Promise<void> {
    for (const [hash, password] of [...this.#byHash]) {
      const permissions = password.permissions.filter((permission) => permission.file !== file);
      if (permissions.length === password.permissions.length) continue;
      const kept = { ...password, permissions };
      await this.#store(kept.name, {
        salt: this.#salt,
        hash,
        password: toJson(PasswordSchema, kept) as JsonObject,
      });
      this.#byHash.set(hash, kept);
    }
  }

  async #store(name: string, entry: StoredPassword | undefined): Promise<void> {
    const { catalog, database } = this.#nucleus;
    await catalog.operations.write(database, "password", new Map([[name, entry]]));
    const earlier = this.#hashNamed(name);
    if (earlier && earlier !== entry?.hash) this.#byHash.delete(earlier);
  }

  #hashNamed(name: string): string | undefined {
    return this.#byHash.entries().find(([, password]) => password.name === name)?.[0];
  }

  #hashOf(secret: ByteString): { hash: string } | Promise<{ hash: string }> {
    return this.#checks.outcomeOf(this.#salt, secret, async () => ({
      hash: (await stretchSecret(secret, Buffer.from(this.#salt, "base64url"))).toString("base64url"),
    }));
  }

  #check({ file, readLevel, updateLevel, readCondition, updateCondition }: Permission): void {
    const { files, database } = this.#nucleus;
    const layout = files.get(file)?.layout;
    if (!layout) throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
    if (Math.max(readLevel, updateLevel) > permissionLevelMax)
      throw new InputError(`a password's levels run from 0 to ${permissionLevelMax}`);
    for (const condition of [readCondition, updateCondition]) {
      if (!condition) continue;
      if (condition.searchBuffer.length + condition.valueBuffer.length > conditionBytesMax)
        throw new InputError(`a condition may have ${conditionBytesMax} bytes`);
      try {
        compileCondition(layout, condition);
      } catch (error) {
        throw error instanceof ResponseError
          ? new InputError(`the condition for file ${file}: ${error.message}`)
          : error;
      }
    }
  }
}
