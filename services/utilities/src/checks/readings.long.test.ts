import { type Client, Code } from "@connectrpc/connect";
import { InspectionService } from "@inverta/api/utilities/v1/inspection";
import { ReportService } from "@inverta/api/utilities/v1/report";
import { connectTo } from "@inverta/service";
import { startNucleus, startService, type TestNucleus, waitFor } from "@inverta/test/support";
import { beforeAll, expect, test } from "vitest";

let nucleus: TestNucleus;
let reports: Client<typeof ReportService>;
let inspection: Client<typeof InspectionService>;

beforeAll(async () => {
  nucleus = await startNucleus();
  const { address, token } = await startService("utilities", { INVERTA_POSTGRES_URL: nucleus.postgresUrl });
  reports = connectTo(ReportService, address, token);
  inspection = connectTo(InspectionService, address, token);
  const file = await nucleus.defineFile("1,AA,0,A,LA");
  const session = nucleus.client.session();
  await session.transaction(async () => {
    for (let count = 0; count < 400; count++) await session.file(file).store({ AA: "x".repeat(16_000) });
  });
});

const report = () => Array.fromAsync(reports.reportDatabase({ database: 1 }), ({ part }) => part.value);

test("dumps that nobody reads take up the places, and give up their snapshots when their callers leave", async () => {
  const leaving = new AbortController();
  const dumps = [1, 2, 3, 4].map(() =>
    inspection.dumpRecords({ database: 1, file: 1 }, { signal: leaving.signal }),
  );
  for (const dump of dumps) await dump[Symbol.asyncIterator]().next();
  await expect(report()).rejects.toMatchObject({ code: Code.ResourceExhausted });
  leaving.abort();
  await waitFor(async () => {
    const open = await nucleus.catalog.sql`select from pg_stat_activity
      where datname = current_database() and application_name = 'inverta-utilities' and xact_start is not null`;
    return open.length === 0;
  });
  expect(await report()).toHaveLength(2);
  expect(await Array.fromAsync(inspection.dumpRecords({ database: 1, file: 1, fromIsn: 301n }))).toHaveLength(
    100,
  );
});

test("a report needs no nucleus, and withholds what would test a cipher code", async () => {
  await nucleus.service.stop();
  await nucleus.catalog.sql`update inverta.files set parameters = '{"cipherCheck": "abc"}'`;
  expect(await report()).toMatchObject([
    { active: false },
    { records: 400n, ciphered: true, parameters: { cipherCheck: "" } },
  ]);
});
