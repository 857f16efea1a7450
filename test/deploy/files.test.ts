import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { accountLines, deploymentSecrets } from "@inverta/local";
import { expect, test } from "vitest";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { composeFolder, describeCompose, readCompose, readManifests } from "./descriptions.ts";
import { dockerfile } from "./image.ts";

const secrets = await deploymentSecrets();
const { services } = readCompose(secrets);
const read = (name) => readFileSync(join(composeFolder, name), "utf8");

test("the image runs as a numbered user who is not root, and both deployments name this release", () => {
  expect(dockerfile.split(/^FROM/m).at(-1)).toMatch(/^USER [1-9]\d*:\d+$/m);
  expect(services.nucleus.image).toBe(`inverta:${manifest.version}`);
  expect(parse(read("../kubernetes/kustomization.yaml")).images[0].newTag).toBe(manifest.version);
});

test("compose publishes ports on loopback only, and mounts files that exist", () => {
  for (const { ports = [], volumes = [] } of Object.values(services)) {
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
    for (const volume of volumes.filter((each) => each.startsWith(".")))
      expect(existsSync(join(composeFolder, volume.split(":")[0])), volume).toBe(true);
  }
});

test("compose's NATS has the accounts of the embedded one", () => {
  const lines = accountLines("$NATS_PASSWORD", {
    issuer: "$NATS_ISSUER",
    systemPassword: "$NATS_SYSTEM_PASSWORD",
  });
  expect(read("nats.conf")).toContain(lines.join("\n").replace(/"(\$NATS_\w+)"/g, "$1"));
});

test("compose's Prometheus scrapes every service where it listens", () => {
  const [{ static_configs: scraped }] = parse(read("prometheus.yml")).scrape_configs;
  expect(scraped).toEqual(
    describeCompose(secrets).workloads.map(({ name, env }) => ({
      targets: [env.INVERTA_LISTEN.replace("0.0.0.0", name)],
      labels: { service: name },
    })),
  );
});

test("every container in Kubernetes is confined, and no update waits for a standby", () => {
  const deployments = readManifests().filter(({ kind }) => kind === "Deployment");
  expect(deployments).toHaveLength(8);
  for (const { spec } of deployments) {
    const { containers, initContainers = [], securityContext } = spec.template.spec;
    expect(spec.strategy).toEqual({ type: "Recreate" });
    expect(securityContext.runAsNonRoot).toBe(true);
    for (const container of [...containers, ...initContainers]) {
      expect(container).toMatchObject({
        resources: { limits: { memory: expect.any(String) } },
        securityContext: { readOnlyRootFilesystem: true, allowPrivilegeEscalation: false },
      });
    }
  }
});
