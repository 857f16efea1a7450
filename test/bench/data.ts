import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { staffRecord } from "@inverta/demo-data";
import type { Sql } from "postgres";

export const file = 1;

/** Every field, as `select *` returns every column. A record has at most five years of pay. */
export const wholeRecord =
  "MV,AA,NM,AH,AIC,AI1-N,AJ,AK,PN,AO,JT,PYC,CU1-N,SA1-N,BO1-5C,BO1-5(1-N),LVC,LV1-N,LGC,LG1-N.";

const rowsPerChunk = 1000;

/** The first `count` records, as COPY takes them. */
export function* copyRows(count: number): Generator<string> {
  let chunk = "";
  for (let isn = 1; isn <= count; isn++) {
    const { AA, NM, AH, HM, PN, AO, JT, MV, PY, LV, LG } = staffRecord(isn);
    const columns = [isn, AA, NM.AC, NM.AE, AH, HM.AI, HM.AJ, HM.AK, PN, AO, JT, MV, PY, LV, LG];
    chunk += `${columns.map((value) => (typeof value === "object" ? JSON.stringify(value) : value)).join("\t")}\n`;
    if (isn % rowsPerChunk !== 0 && isn < count) continue;
    yield chunk;
    chunk = "";
  }
}

/** Creates the table, fills it, and then indexes it. */
export async function loadTable(sql: Sql, table: string, rows: Iterable<string> | Readable): Promise<void> {
  await sql`
    create table ${sql(table)} (
      isn integer not null, aa text not null, ac text, ae text not null, ah integer not null, ai jsonb, aj text,
      ak text, pn text, ao text not null, jt text, mv integer not null, py jsonb, lv jsonb, lg jsonb
    ) with (fillfactor = 90)`;
  await pipeline(Readable.from(rows), await sql`copy ${sql(table)} from stdin`.writable());
  await sql.unsafe(`
    alter table ${table} add primary key (isn);
    create unique index on ${table} (aa);
    ${["ae", "ah", "aj", "ao"].map((column) => `create index on ${table} (${column});`).join("")}`);
}
