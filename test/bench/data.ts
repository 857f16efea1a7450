import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Client as RpcClient } from "@connectrpc/connect";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { openPlatform } from "@inverta/cli/platform";
import { loadRecords } from "@inverta/cli/utilities";
import { type Client, connect, type Session } from "@inverta/client";
import { jsonLines, staffFile, staffRecord } from "@inverta/demo-data";
import { connectTo } from "@inverta/service/client";
import postgres, { type Sql } from "postgres";

export const file = 1;

/** The same records on both sides, in one PostgreSQL server. */
export interface Bench {
  records: number;
  client: Client;
  sessions: Session[];
  nucleus: RpcClient<typeof NucleusService>;
  postgresUrl: string;
}

export function openPool({ postgresUrl }: Pick<Bench, "postgresUrl">, connections: number): Sql {
  return postgres(postgresUrl, { max: connections, onnotice: () => {} });
}

export async function loadBothSides(home: string, records: number, sessions: number): Promise<Bench> {
  const platform = await openPlatform(home);
  const nucleus = connectTo(NucleusService, platform.address("nucleus"), platform.token);
  await nucleus.defineFile({ file, name: staffFile.name, fdt: staffFile.fdt });
  await loadRecords(platform, { database: 1, file }, jsonLines(staffFile, records));
  await using sql = openPool(platform, 1);
  await loadBaseline(sql, records);
  // Neither side should pay for the other's load.
  await sql`vacuum analyze`;
  await sql`checkpoint`;
  const client = connect({ home, token: platform.token });
  const { postgresUrl } = platform;
  return {
    records,
    client,
    nucleus,
    postgresUrl,
    sessions: Array.from({ length: sessions }, () => client.session()),
  };
}

async function loadBaseline(sql: Sql, records: number): Promise<void> {
  await sql`
    create table staff (
      isn integer not null, aa text not null, ac text, ae text not null, ah integer not null, ai jsonb, aj text,
      ak text, pn text, ao text not null, jt text, mv integer not null, py jsonb, lv jsonb, lg jsonb
    ) with (fillfactor = 90)`;
  function* rows(): Generator<string> {
    for (let isn = 1; isn <= records; isn++) {
      const { AA, NM, AH, HM, PN, AO, JT, MV, PY, LV, LG } = staffRecord(isn);
      const columns = [isn, AA, NM.AC, NM.AE, AH, HM.AI, HM.AJ, HM.AK, PN, AO, JT, MV, PY, LV, LG];
      yield `${columns.map((value) => (typeof value === "object" ? JSON.stringify(value) : value)).join("\t")}\n`;
    }
  }
  await pipeline(Readable.from(rows()), await sql`copy staff from stdin`.writable());
  await sql.unsafe(`
    alter table staff add primary key (isn);
    create unique index on staff (aa);
    ${["ae", "ah", "aj", "ao"].map((column) => `create index on staff (${column});`).join("")}`);
}
