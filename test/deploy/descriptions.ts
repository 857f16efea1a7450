// Reads the compose file and the Kubernetes manifests into one form: what to run, and who can be reached where.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse, parseAllDocuments } from "yaml";

export const projectRoot = resolve(import.meta.dirname, "../..");
export const composeFolder = join(projectRoot, "deploy", "compose");
const kubernetesFolder = join(projectRoot, "deploy", "kubernetes");

export interface Container {
  name: string;
  args: string[];
  env: Record<string, string>;
  /** By path, the name of a shared volume, or null for one of the container's own. */
  mounts: Record<string, string | null>;
}

export interface Workload extends Container {
  replicas: number;
  /** URLs, as seen from inside. */
  readiness: string;
  liveness?: string;
  stopSeconds: number;
}

export interface Description {
  /** Each runs to its end before the workloads start. */
  preparations: Container[];
  workloads: Workload[];
  /** By `host:port`, the workload and the port that it leads to. */
  routes: Record<string, { workload: string; port: number }>;
}

// biome-ignore lint/suspicious/noExplicitAny: parsed YAML, whose shape is what the tests find out.
type Yaml = any;
type Variables = Record<string, string>;

export function readCompose(variables: Variables): Yaml {
  const text = readFileSync(join(composeFolder, "compose.yaml"), "utf8");
  return parse(
    text.replace(/\$\{(\w+):\?\}/g, (_, name) => needed(variables[name], name)),
    { merge: true },
  );
}

export function describeCompose(variables: Variables): Description {
  const description: Description = { preparations: [], workloads: [], routes: {} };
  for (const [name, service] of Object.entries<Yaml>(readCompose(variables).services)) {
    if (!service.image.startsWith("inverta:")) continue;
    const volumes: string[][] = (service.volumes ?? []).map((volume: string) => volume.split(":").reverse());
    const mounts = Object.fromEntries(volumes.map(([path, volume = null]) => [path, volume]));
    const container = { name, args: service.command, env: service.environment, mounts };
    if (!service.healthcheck) {
      description.preparations.push(container);
      continue;
    }
    const readiness = needed(/http:[^"]+/.exec(service.healthcheck.test.at(-1))?.[0], "a health check's URL");
    const stopSeconds = Number.parseInt(service.stop_grace_period, 10);
    description.workloads.push({ ...container, replicas: 1, readiness, stopSeconds });
    for (const [, port] of JSON.stringify(container.env).matchAll(/"0\.0\.0\.0:(\d+)"/g))
      description.routes[`${name}:${port}`] = { workload: name, port: Number(port) };
  }
  return description;
}

/** The resources with their patch applied, as `kubectl kustomize` gives them. */
export function readManifests(): Yaml[] {
  const read = (name: string): Yaml[] =>
    parseAllDocuments(readFileSync(join(kubernetesFolder, name), "utf8")).map((document) => document.toJS());
  const [{ resources, patches, namespace }] = read("kustomization.yaml");
  return resources.flatMap(read).map((resource: Yaml) => {
    const fitting = patches.filter(({ target }: Yaml) => target.kind === resource.kind);
    const patched = fitting.flatMap(({ path }: Yaml) => read(path)).reduce(merge, resource);
    return { ...patched, metadata: { ...resource.metadata, namespace } };
  });
}

/** Lists are merged by their items' names. */
function merge(base: Yaml, patch: Yaml): Yaml {
  if (base === undefined || typeof patch !== "object") return patch;
  if (Array.isArray(patch)) {
    const merged = patch.map((item) => merge(named(base, item.name), item));
    return [...merged, ...base.filter(({ name }: Yaml) => !named(patch, name))];
  }
  return {
    ...base,
    ...Object.fromEntries(Object.keys(patch).map((key) => [key, merge(base[key], patch[key])])),
  };
}

export function describeKubernetes(secret: Variables): Description {
  const resources = readManifests();
  const all = (kind: string): Yaml[] => resources.filter((resource) => resource.kind === kind);
  const find = (kind: string, name: string): Yaml =>
    needed(
      all(kind).find(({ metadata }) => metadata.name === name),
      `${kind} ${name}`,
    );

  function containerOf(
    name: string,
    pod: Yaml,
    { args, env, envFrom = [], volumeMounts = [] }: Yaml,
  ): Container {
    const shared = envFrom.map(({ configMapRef }: Yaml) => find("ConfigMap", configMapRef.name).data);
    const own = env.map(({ name, value, valueFrom }: Yaml) => [
      name,
      value ??
        (valueFrom.fieldRef?.fieldPath === "status.podIP"
          ? "127.0.0.1"
          : needed(secret[valueFrom.secretKeyRef.key], name)),
    ]);
    const mounts = volumeMounts.map(({ name, mountPath }: Yaml) => {
      const { secret, persistentVolumeClaim: claim } = needed(named(pod.volumes, name), `volume ${name}`);
      return [
        mountPath,
        claim ? find("PersistentVolumeClaim", claim.claimName).metadata.name : (secret?.secretName ?? null),
      ];
    });
    return {
      name,
      args,
      env: Object.assign({}, ...shared, Object.fromEntries(own)),
      mounts: Object.fromEntries(mounts),
    };
  }

  const description: Description = { preparations: [], workloads: [], routes: {} };
  for (const { metadata, spec } of all("Deployment")) {
    const {
      spec: pod,
      metadata: { labels },
    } = spec.template;
    const [container] = pod.containers;
    const portOf = (name: string): number =>
      needed(named(container.ports, name), `port ${name}`).containerPort;
    const urlOf = ({ httpGet: { scheme, port, path } }: Yaml): string =>
      `${scheme.toLowerCase()}://127.0.0.1:${portOf(port)}${path}`;
    for (const each of pod.initContainers ?? [])
      description.preparations.push(containerOf(each.name, pod, each));
    description.workloads.push({
      ...containerOf(metadata.name, pod, container),
      replicas: spec.replicas,
      readiness: urlOf(container.readinessProbe),
      liveness: urlOf(container.livenessProbe),
      stopSeconds: pod.terminationGracePeriodSeconds,
    });
    for (const {
      metadata: { name, namespace },
      spec: service,
    } of all("Service")) {
      if (!Object.entries(service.selector).every(([label, value]) => labels[label] === value)) continue;
      for (const { port, targetPort } of service.ports)
        description.routes[`${name}.${namespace}.svc:${port}`] = {
          workload: metadata.name,
          port: portOf(targetPort),
        };
    }
  }
  return description;
}

function named(list: Yaml[], name: string): Yaml {
  return list.find((item) => item.name === name);
}

export function needed<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new Error(`the deployment lacks ${what}`);
  return value;
}
