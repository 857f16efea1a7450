import type { Catalog } from "@inverta/catalog";
import type { HyperExits } from "@inverta/record";
import type { Logger, ServiceContext, SettingValues } from "@inverta/service";
import type { settings } from "./config.ts";
import type { Jobs } from "./jobs/jobs.ts";
import type { Nuclei } from "./nuclei.ts";

/** What every group of utilities works with. */
export interface Parts {
  service: ServiceContext<SettingValues<typeof settings>>;
  settings: SettingValues<typeof settings>;
  log: Logger;
  catalog: Catalog;
  nuclei: Nuclei;
  jobs: Jobs;
  hyperExits: HyperExits;
}
