// Runs in FlushThread.
import { parentPort, workerData } from "node:worker_threads";
import { openCatalog } from "@inverta/catalog";
import { Definitions, decodeLogBlock, FencedError, flushEntries } from "@inverta/store";
import type { FlushAnswer, FlushRequest, FlushThreadData } from "./flush-thread.ts";

const { postgresUrl, options, database } = workerData as FlushThreadData;
const catalog = openCatalog(postgresUrl, options);
const definitions = new Definitions(catalog, database);

function tell(answer: FlushAnswer): void {
  parentPort?.postMessage(answer);
}

parentPort?.on("message", async ({ fence, block }: FlushRequest) => {
  try {
    tell({ written: await flushEntries(catalog, definitions, fence, decodeLogBlock(block)) });
  } catch (error) {
    tell(error instanceof FencedError ? { fenced: true } : { error });
  }
});
tell({ ready: true });
