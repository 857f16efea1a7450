import { runService } from "@inverta/service";
import { settings } from "./config.ts";
import { site } from "./site/site.ts";

await runService({
  name: "console",
  settings,
  actsForUsers: true,
  async start(context) {
    await context.serve(() => {}, site(context));
  },
});
