// Prints docs/settings.md from the services' own declarations, so that the page cannot drift from them.
import { serviceNames } from "../deploy/local/src/service-launch.ts";
import { commonSettings } from "../libs/service/src/common-settings.ts";
import type { Setting, Settings } from "../libs/service/src/settings.ts";

function section(title: string, settings: Setting<unknown>[]): string {
  const rows = settings.map(({ env, type, help, optional, default: value }) => {
    const shown = value === undefined ? (optional ? "none" : "required") : `\`${value}\``;
    return `| \`${env}\` | ${shown} | ${help} Takes ${type}. |`;
  });
  return [`## ${title}`, "", "| Variable | Default | Meaning |", "|---|---|---|", ...rows].join("\n");
}

const common: Setting<unknown>[] = Object.values(commonSettings);
const sections = [section("Every service", common)];
for (const name of serviceNames) {
  const { settings }: { settings: Settings } = await import(`../services/${name}/src/config.ts`);
  sections.push(
    section(
      name,
      Object.values(settings).filter((setting) => !common.includes(setting)),
    ),
  );
}

const introduction = `# Settings

Services read environment variables. \`inverta up\` sets the required ones, and passes the others on; [Running](running.md#settings) has its own. \`npm run generate\` writes this page.`;
console.log([introduction, ...sections].join("\n\n"));
