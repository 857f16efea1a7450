import { ExtractService } from "@inverta/api/cdc/v1/extract";
import { connectTo, messageOf, runService, SettingError } from "@inverta/service";
import { prepareSpillFolder } from "@inverta/sort";
import { settings as declared } from "./config.ts";
import { routes } from "./routes.ts";

await runService({
  name: "postprocess",
  settings: declared,
  async start({ settings, serve }) {
    const { workFolder: spillFolder, sortMemoryBytes: memoryBytes, runsMax } = settings;
    await prepareSpillFolder(spillFolder).catch((error: unknown) => {
      throw new SettingError(`${declared.workFolder.env} cannot be used: ${messageOf(error)}`);
    });
    const cdc = connectTo(ExtractService, settings.cdcAddress, settings.token);
    await serve(routes({ cdc, spillFolder, memoryBytes, runsMax }));
  },
});
