import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ReadingSchema, SampleSchema } from "@inverta/api/console/v1/console";
import { sharedReading } from "@inverta/service";
import { readPage } from "@inverta/service/read-page";
import { type Peers, sharedServices } from "../peers.ts";

type Reading = MessageInitShape<typeof ReadingSchema>;
type Sample = MessageInitShape<typeof SampleSchema>;

/** A service gives up on a metric after two seconds. */
const SCRAPE_MS_MAX = 3000;

/** Nothing is scraped unless somebody looks, and those who look together share a scrape. */
export function readings(peers: Peers): () => Promise<{ readings: Reading[] }> {
  return sharedReading(async () => {
    const others = sharedServices.map((name) => scrape(name, peers.service(name).address));
    const nuclei = [...(await peers.nuclei())].map(([database, { managementAddress }]) =>
      scrape("nucleus", managementAddress, database),
    );
    return { readings: await Promise.all([...nuclei, ...others]) };
  });
}

async function scrape(service: string, address: string, database = 0): Promise<Reading> {
  const page = address
    ? await readPage(address, "/metrics", SCRAPE_MS_MAX).catch(() => undefined)
    : undefined;
  const reachable = page?.status === 200;
  return { service, database, reachable, timeMs: Date.now(), samples: reachable ? samplesIn(page.text) : [] };
}

/** Buckets make up most of a page, and only those of this histogram are charted. */
const chartedBuckets = "inverta_command_duration_seconds_bucket";

function samplesIn(page: string): Sample[] {
  return [...page.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)/gm)]
    .filter(([, name = ""]) => !/_bucket$/.test(name) || name === chartedBuckets)
    .map(([, name, labels = "", value]) => ({
      name,
      labels: Object.fromEntries(
        [...labels.matchAll(/(\w+)="((?:[^"\\]|\\.)*)"/g)].map(([, key, text]) => [key, text]),
      ),
      value: Number(value),
    }));
}
