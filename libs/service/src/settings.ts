import { type Address, parseAddress } from "./address.ts";
import { serverUrlsOf } from "./server-urls.ts";

/** A setting is missing or has a bad value. The service stops with this one line and exit code 2. */
export class SettingError extends Error {
  override readonly name = "SettingError";
}

interface Declaration {
  /** The environment variable. */
  readonly env: string;
  readonly help: string;
  /** As a user would write it. Without one the setting is required. */
  readonly default?: string | number | boolean;
  /** Keeps the value out of messages and logs. */
  readonly secret?: boolean;
}

export interface Setting<Value> extends Declaration {
  /** The accepted values, in words that complete "must be …". */
  readonly type: string;
  readonly optional?: boolean;
  /** Returns undefined for a bad value. */
  parse(text: string): Value | undefined;
}

export type Settings = Readonly<Record<string, Setting<unknown>>>;

export type SettingValues<Declared extends Settings> = {
  readonly [Key in keyof Declared]: Declared[Key] extends { optional: true }
    ? ReturnType<Declared[Key]["parse"]>
    : NonNullable<ReturnType<Declared[Key]["parse"]>>;
};

interface Range {
  readonly min?: number;
  readonly max?: number;
}

function numeric(noun: string, syntax: RegExp, declaration: Declaration & Range): Setting<number> {
  const { min = 0, max = Number.MAX_SAFE_INTEGER } = declaration;
  return {
    ...declaration,
    type: declaration.max === undefined ? `${noun}, ${min} or more` : `${noun} from ${min} to ${max}`,
    parse: (text) =>
      syntax.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  };
}

/** Percent escapes are checked here, because their readers would throw on a broken one much later. */
function isUrlOf(schemes: readonly string[], text: string): boolean {
  try {
    const url = new URL(text);
    decodeURIComponent(`${url.username}:${url.password}`);
    return schemes.some((scheme) => url.href.startsWith(`${scheme}://`));
  } catch {
    return false;
  }
}

const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/** The kinds of setting that a service's `config.ts` can declare. */
export const setting = {
  text: (declaration: Declaration): Setting<string> => ({
    ...declaration,
    type: "text",
    parse: (text) => text,
  }),

  integer: (declaration: Declaration & Range): Setting<number> =>
    numeric("a whole number", /^-?\d+$/, declaration),

  decimal: (declaration: Declaration & Range): Setting<number> =>
    numeric("a number", /^-?(\d+\.?\d*|\.\d+)(e-?\d+)?$/i, declaration),

  boolean: (declaration: Declaration): Setting<boolean> => ({
    ...declaration,
    type: "true or false",
    parse: (text) => BOOLEANS.get(text.toLowerCase()),
  }),

  choice: <const Choice extends string>(
    declaration: Declaration & { readonly choices: readonly Choice[] },
  ): Setting<Choice> => ({
    ...declaration,
    type: `one of ${declaration.choices.join(", ")}`,
    parse: (text) => declaration.choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
  }),

  /** Always secret, since a URL may carry credentials. */
  url: (declaration: Declaration & { readonly schemes: readonly string[] }): Setting<string> => ({
    ...declaration,
    secret: true,
    type: `a URL starting with ${declaration.schemes.map((scheme) => `${scheme}://`).join(" or ")}`,
    parse: (text) =>
      serverUrlsOf(text).every((url) => isUrlOf(declaration.schemes, url)) ? text : undefined,
  }),

  /** An address to listen on; see `checkListener`. */
  listen: (declaration: Declaration): Setting<Address> => ({
    ...declaration,
    type: "host:port",
    parse: parseAddress,
  }),

  /** The `host:port` of a peer, as `connectTo` takes it. */
  address: (declaration: Declaration): Setting<string> => ({
    ...declaration,
    type: "host:port",
    parse: (text) => (parseAddress(text)?.port ? text : undefined),
  }),

  /** Makes a setting's value undefined when it is not set. */
  optional: <Value>(required: Setting<Value>): Setting<Value> & { optional: true } => ({
    ...required,
    optional: true,
  }),
};

/** An empty variable counts as not set, as compose files and shells tend to produce them. */
function readSetting(declared: Setting<unknown>, environment: NodeJS.ProcessEnv): unknown {
  const text = environment[declared.env]?.trim() || declared.default?.toString();
  if (text === undefined) {
    if (declared.optional) return undefined;
    throw new SettingError(`${declared.env} is not set. ${declared.help}`);
  }
  const value = declared.parse(text);
  if (value !== undefined) return value;
  // A URL with credentials may have been pasted into the wrong variable.
  const shown = declared.secret || text.includes("@") ? "" : `, not ${JSON.stringify(text.slice(0, 80))}`;
  throw new SettingError(`${declared.env} must be ${declared.type}${shown}`);
}

export function readSettings<Declared extends Settings>(
  settings: Declared,
  environment: NodeJS.ProcessEnv = process.env,
): SettingValues<Declared> {
  const values = Object.entries(settings).map(([key, declared]) => [key, readSetting(declared, environment)]);
  return Object.fromEntries(values) as SettingValues<Declared>;
}

/** The texts that must never appear in a log: secret values and, of URLs, their passwords. */
export function secretsOf(settings: Settings, values: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(settings).flatMap(([key, { secret }]) => {
    const value = values[key];
    if (!secret || typeof value !== "string") return [];
    const url = URL.parse(serverUrlsOf(value)[0] ?? "");
    if (!url?.host) return [value];
    return url.password ? [url.password, decodeURIComponent(url.password)] : [];
  });
}
