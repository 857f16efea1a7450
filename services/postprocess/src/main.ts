import { mkdir } from "node:fs/promises";
import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { JobService } from "@inverta/api/postprocess/v1/job";
import { PostprocessService } from "@inverta/api/postprocess/v1/postprocess";
import { openCatalog, postgresProbe } from "@inverta/catalog";
import {
  becomeActive,
  connectTo,
  messageOf,
  migrateCatalog,
  runService,
  SettingError,
} from "@inverta/service";
import { prepareSpillFolder } from "@inverta/sort";
import { settings as declared } from "./config.ts";
import { announceRuns } from "./jobs/announcer.ts";
import { keepHouse } from "./jobs/housekeeping.ts";
import { jobService } from "./jobs/job-service.ts";
import { RunFolders } from "./jobs/run-folders.ts";
import { Runner } from "./jobs/runner.ts";
import { Scheduler } from "./jobs/scheduler.ts";
import { LogRuns } from "./log-runs.ts";
import { postprocessService } from "./postprocess-service.ts";

await runService({
  name: "postprocess",
  settings: declared,
  async start(context) {
    const { settings, log, signal, nats, onStop, loop, serve, dependsOn } = context;
    const { workFolder: spillFolder, sortMemoryBytes: memoryBytes, outputFolder } = settings;
    const unusable = (env: string) => (error: unknown) => {
      throw new SettingError(`${env} cannot be used: ${messageOf(error)}`);
    };
    await becomeActive(context, "postprocess", settings.postgresUrl);
    await prepareSpillFolder(spillFolder).catch(unusable(declared.workFolder.env));
    await mkdir(outputFolder, { recursive: true, mode: 0o700 }).catch(unusable(declared.outputFolder.env));
    const catalog = openCatalog(settings.postgresUrl, { applicationName: "inverta-postprocess" });
    onStop("PostgreSQL", () => catalog.close());
    dependsOn("PostgreSQL", postgresProbe(settings.postgresUrl));
    await migrateCatalog(catalog, { log, signal });

    const cdc = connectTo(ExtractService, settings.cdcAddress, settings.token);
    const runs = new LogRuns(cdc, { spillFolder, memoryBytes }, settings.runsMax);
    const folders = new RunFolders(outputFolder);
    const runner = new Runner({ catalog, runs, folders, log });
    const scheduler = new Scheduler({ catalog, runner, runs, log });
    const parts = { catalog, cdc, nats, folders, runner, scheduler };
    loop("housekeeping", (signal) => keepHouse(parts, signal));
    loop("announcing runs", (signal) => announceRuns(parts, signal));
    loop("schedule", (signal) => scheduler.run(signal));
    await serve((router) =>
      router
        .service(PostprocessService, postprocessService(catalog, runs))
        .service(JobService, jobService(parts)),
    );
  },
});
