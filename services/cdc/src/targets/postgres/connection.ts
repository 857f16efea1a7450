import { InputError } from "@inverta/encoding";
import { isConnectionLost, messageOf } from "@inverta/service";
import postgres, { type Sql, type TransactionSql } from "postgres";

const URL_CHARACTERS_MAX = 2000;
const PARAMETERS = ["sslmode", "sslrootcert", "sslcert", "sslkey", "channel_binding", "password"];
const CONNECT_SECONDS_MAX = 5;

/** Nothing in a message comes from the URL, since any part of a mistyped one may be its password. */
export function checkUrl(text: string): void {
  const url = text.length <= URL_CHARACTERS_MAX && !/[\s\p{Cc}]/u.test(text) ? URL.parse(text) : null;
  const isWellFormed =
    url &&
    /^postgres(ql)?:$/.test(url.protocol) &&
    url.hostname !== "" &&
    !/[@#]/.test(url.pathname + url.search + url.hash);
  if (!isWellFormed) {
    throw new InputError(
      "the URL must have the form postgres://user:password@host:port/database, " +
        "with any @ / ? # or blank in the password percent-encoded",
    );
  }
  if (![...url.searchParams.keys()].every((key) => PARAMETERS.includes(key)))
    throw new InputError(`the URL can have only these parameters: ${PARAMETERS.join(", ")}`);
}

export function urlWithoutSecrets(text: string): string {
  const { protocol, username, host, pathname } = new URL(text);
  return `${protocol}//${username && `${username}@`}${host}${pathname}`;
}

/** One connection to a target, for as long as `work` runs. The signal breaks it, whatever it is doing. */
export async function withConnection<Result>(
  url: string,
  signal: AbortSignal,
  work: (sql: Sql) => Promise<Result>,
  onLost?: (error: unknown) => void,
): Promise<Result> {
  signal.throwIfAborted();
  const { password, searchParams } = new URL(url);
  let isOpen = false;
  const sql = postgres(url, {
    max: 1,
    connect_timeout: CONNECT_SECONDS_MAX,
    max_lifetime: null,
    prepare: false,
    fetch_types: false,
    // Otherwise the driver would offer this host the passwords of the service's own environment.
    ...(password === "" && !searchParams.get("password") && { password: () => "" }),
    onnotice: () => {},
    onclose: (_: number, error?: unknown) =>
      isOpen && onLost?.(error ?? new Error("the connection was closed")),
    connection: { application_name: "inverta-target" },
  });
  const close = (): Promise<void> => {
    isOpen = false;
    return sql.end({ timeout: 0 });
  };
  signal.addEventListener("abort", close);
  try {
    const [server] = await sql`select current_setting('server_encoding') as encoding`.catch(
      (error: unknown) => {
        throw new UnreachableError(url, error);
      },
    );
    if (server?.encoding !== "UTF8")
      throw new InputError(`the target's database has the encoding ${server?.encoding}, and needs UTF8`);
    isOpen = true;
    return await work(sql);
  } finally {
    signal.removeEventListener("abort", close);
    await close();
  }
}

export class UnreachableError extends Error {
  override readonly name = "UnreachableError";

  constructor(url: string, cause: unknown) {
    const { host, pathname } = new URL(url);
    const first: unknown = cause instanceof AggregateError ? cause.errors[0] : cause;
    super(`cannot connect to ${host}${pathname}: ${messageOf(first)}`);
  }
}

/** Whether PostgreSQL, or the way to it, is what failed. */
export function isPostgresFailure(error: unknown): boolean {
  return (
    error instanceof UnreachableError || error instanceof postgres.PostgresError || isConnectionLost(error)
  );
}

/** A wait for a lock becomes a problem that is shown, and a frozen service does not keep its locks for ever. */
export async function inTransaction<Result>(
  sql: Sql,
  work: (sql: TransactionSql) => Promise<Result>,
  mode = "isolation level read committed",
): Promise<Result> {
  const { result } = await sql.begin(mode, async (transaction) => {
    await transaction.unsafe(
      "set local lock_timeout = '20s'; set local idle_in_transaction_session_timeout = '10min'; set local jit = off",
    );
    return { result: await work(transaction) };
  });
  return result;
}
