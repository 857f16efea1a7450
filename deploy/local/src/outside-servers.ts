import { parseServers } from "@inverta/service/server-urls";
import { errorMessage, PlatformError } from "./platform-error.ts";

const connectWaitMsMax = 5_000;

/** The URLs of the servers that the user wants in place of the embedded ones, once they have answered. */
export async function outsideServers(): Promise<{ postgres?: string; nats?: string }> {
  return {
    postgres: await checked("INVERTA_POSTGRES_URL", ["postgres", "postgresql"], checkPostgres),
    nats: await checked("INVERTA_NATS_URL", ["nats", "tls"], checkNats),
  };
}

async function checked(
  setting: string,
  schemes: string[],
  check: (url: string) => Promise<void>,
): Promise<string | undefined> {
  const text = process.env[setting];
  if (!text) return undefined;
  // Messages name the host only: the rest of the text may hold a password.
  const url = parseServers(text);
  if (!url || !schemes.includes(url.scheme)) {
    throw new PlatformError(`${setting} must be a URL such as ${schemes[0]}://user:password@host:port`);
  }
  try {
    await check(text);
  } catch (error) {
    throw new PlatformError(
      `cannot use the server at ${url.hosts} that ${setting} names: ${errorMessage(error)}`,
    );
  }
  return text;
}

async function checkPostgres(url: string): Promise<void> {
  const { default: postgres } = await import("postgres");
  const sql = postgres(url, { max: 1, connect_timeout: connectWaitMsMax / 1000, onnotice: () => {} });
  try {
    await sql`select 1`;
  } finally {
    await sql.end({ timeout: 0 });
  }
}

async function checkNats(url: string): Promise<void> {
  const { connect } = await import("@nats-io/transport-node");
  const { natsOptionsOf } = await import("@inverta/service/client");
  const connection = await connect({ ...natsOptionsOf(url), timeout: connectWaitMsMax });
  const hasJetStream = connection.info?.jetstream;
  await connection.close();
  if (!hasJetStream) throw new PlatformError("JetStream is not enabled");
}
