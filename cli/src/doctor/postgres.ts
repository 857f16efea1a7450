import { type Catalog, openCatalog } from "@inverta/catalog";
import { schemaVersion } from "@inverta/local";
import { parseServers } from "@inverta/service/server-urls";
import { describeFailure, rootCause } from "../failure.ts";
import { answerMsMax, codeOf, connectionProblem, type Finding, ok, problem, warning } from "./finding.ts";

const subject = "PostgreSQL";
const setting = "INVERTA_POSTGRES_URL";
const majorMin = 15;
const freeConnectionsMin = 10;

interface Facts {
  version: number;
  database: string;
  role: string;
  mayCreate: boolean;
  readOnly: boolean;
  durable: boolean;
  freeConnections: number;
  /** Null without a schema. */
  mayUseSchema: boolean | null;
}

/** `needsDatabase` is false where the first start would create one. */
export async function checkPostgres(url: string, needsDatabase: boolean): Promise<Finding[]> {
  const parsed = parseServers(url);
  if (!parsed || !/^postgres(ql)?$/.test(parsed.scheme))
    return [
      problem(
        subject,
        `${setting} is no PostgreSQL URL`,
        "Write it as postgres://user:password@host:port/database.",
      ),
    ];
  let catalog: Catalog | undefined;
  try {
    catalog = openCatalog(url, {
      applicationName: "inverta-doctor",
      connectionsMax: 1,
      queryTimeoutMs: answerMsMax,
    });
    const facts = await readFacts(catalog);
    const findings = [...serverFindings(facts), ...(await schemaFindings(catalog, facts, needsDatabase))];
    return findings.length > 0 ? findings : [ok(subject, `version ${facts.version} at ${parsed.hosts}`)];
  } catch (error) {
    return [refusal(parsed.hosts, error)];
  } finally {
    await catalog?.close();
  }
}

async function readFacts({ sql }: Catalog): Promise<Facts> {
  const [facts] = await sql<[Facts]>`
    select current_setting('server_version_num')::integer / 10000 as version,
      current_database() as database, current_user as role,
      has_database_privilege(current_database(), 'create') as "mayCreate",
      current_setting('transaction_read_only')::boolean as "readOnly",
      current_setting('fsync')::boolean as durable,
      current_setting('max_connections')::integer - current_setting('superuser_reserved_connections')::integer
        - (select count(*)::integer from pg_stat_activity where datname is not null) as "freeConnections",
      (select pg_has_role(nspowner, 'usage') from pg_namespace where nspname = 'inverta_migrations') as "mayUseSchema"`;
  return facts;
}

function* serverFindings(facts: Facts): Generator<Finding> {
  const { version, database, role, freeConnections } = facts;
  if (version < majorMin)
    yield problem(subject, `it has version ${version}`, `Use version ${majorMin} or later.`);
  if (facts.readOnly) {
    yield problem(
      subject,
      "it is read-only",
      `Let ${setting} name the primary server, or turn default_transaction_read_only off.`,
    );
  }
  if (!facts.mayCreate) {
    yield problem(
      subject,
      `the role ${role} may not create schemas in the database ${database}`,
      `As its owner, run: GRANT CREATE ON DATABASE "${database}" TO "${role}"`,
    );
  }
  if (!facts.durable) yield warning(subject, "fsync is off, so a power failure loses commits", "Turn it on.");
  if (freeConnections < freeConnectionsMin)
    yield warning(
      subject,
      `only ${Math.max(freeConnections, 0)} more connections are allowed`,
      "Raise max_connections.",
    );
}

async function schemaFindings(
  { sql }: Catalog,
  { role, mayUseSchema }: Facts,
  needsDatabase: boolean,
): Promise<Finding[]> {
  const uninitialised = needsDatabase
    ? [problem(subject, "it holds no Inverta database", 'Run "inverta init".')]
    : [];
  if (mayUseSchema === null) return uninitialised;
  if (!mayUseSchema)
    return [
      problem(
        subject,
        `Inverta's tables belong to another role than ${role}`,
        `Put their owner in ${setting}.`,
      ),
    ];
  const [{ applied }] = await sql<[{ applied: number }]>`
    select count(*)::integer as applied from inverta_migrations.applied`;
  const known = schemaVersion();
  if (applied > known) {
    return [
      problem(
        subject,
        `it holds schema version ${applied}, written by a newer Inverta; this one knows up to ${known}`,
        "Run the newer release, or restore a save into an empty PostgreSQL database.",
      ),
    ];
  }
  if (applied < known) {
    const text = `it holds schema version ${applied}, and this release has ${known}`;
    return [
      warning(subject, text, "Save first: the first service of this release to start upgrades it for good."),
    ];
  }
  return (await sql`select from inverta.databases limit 1`).length > 0 ? [] : uninitialised;
}

function refusal(host: string, error: unknown): Finding {
  const remedy = {
    "28P01": `Correct the user and password in ${setting}. Percent-encode special characters.`,
    "28000": "Create the role, or admit it in pg_hba.conf.",
    "3D000": `Create the database, or correct its name in ${setting}.`,
    "42501": "Grant the role CONNECT on the database.",
    "53300": "Raise max_connections, or the role's connection limit.",
    "57P03": "Wait until it has started.",
  }[codeOf(error)];
  if (!remedy) return connectionProblem(subject, host, setting, error);
  return problem(subject, `${host} refuses: ${describeFailure(rootCause(error))}`, remedy);
}
