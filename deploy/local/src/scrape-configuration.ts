import { join } from "node:path";
import { projectRoot } from "../../../bin/packages.js";
import type { PlatformStatus } from "./platform-state.ts";
import type { TlsFiles } from "./platform-tls.ts";
import { serviceNames } from "./service-launch.ts";

/** A whole prometheus.yml for the platform's services as they are now, with the supplied alert rules. */
export function scrapeConfiguration({ services, tls }: PlatformStatus): string {
  const targets = services
    .filter(({ name }) => serviceNames.some((service) => service === name))
    .flatMap(({ name, address }) => [
      `      - targets: [${JSON.stringify(address)}]`,
      `        labels: { service: ${name} }`,
    ]);
  return [
    "global:",
    "  scrape_interval: 15s",
    "  evaluation_interval: 15s",
    "rule_files:",
    `  - ${JSON.stringify(join(projectRoot, "deploy", "prometheus", "alerts.yml"))}`,
    "scrape_configs:",
    "  - job_name: inverta",
    ...(tls ? tlsLines(tls) : []),
    "    static_configs:",
    ...targets,
  ].join("\n");
}

function tlsLines({ ca, cert, key, servername }: TlsFiles): string[] {
  const configuration = { ca_file: ca, cert_file: cert, key_file: key, server_name: servername };
  return ["    scheme: https", `    tls_config: ${JSON.stringify(configuration)}`];
}
