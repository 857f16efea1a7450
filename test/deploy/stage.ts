// Plays the container platform: processes for containers, loopback ports for hosts, temporary folders for volumes.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { freePort, runIfAbandoned } from "@inverta/local";
import type { RunResult } from "../support/platform.ts";
import { temporaryFolder, track } from "../support/resources.ts";
import { type Container, type Description, needed, type Workload } from "./descriptions.ts";

export interface Surroundings {
  /** The image's entry point. */
  command: string;
  /** By `host:port`, the loopback ports of the servers that the test runs. */
  servers?: Record<string, number>;
  /** Folders for volumes that come with contents. */
  volumes?: Record<string, string>;
  /** Who issued the services' certificate. */
  ca?: string;
}

export interface Replica {
  workload: Workload;
  env: Record<string, string>;
  ports: Map<number, number>;
  process: ChildProcess;
  result: Promise<RunResult>;
}

const hostAndPort = /(?<=^|@|\/\/)([\w.-]+):(\d+)(?=$|\/)/;

export class Stage {
  readonly replicas: Replica[] = [];
  readonly #surroundings: Surroundings;
  readonly #routes: Record<string, number>;
  readonly #volumes: Record<string, string>;

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
    this.#routes = { ...surroundings.servers };
    this.#volumes = { ...surroundings.volumes };
  }

  async start({ preparations, workloads, routes }: Description): Promise<void> {
    for (const [address, { workload, port }] of Object.entries(routes))
      this.#routes[address] = await this.#openRoute(workload, port);
    for (const container of preparations) {
      const { code, stderr } = await this.#run(container.args, await this.#settingsOf(container, new Map()))
        .result;
      if (code !== 0) throw new Error(`${container.name} failed: ${stderr}`);
    }
    for (const workload of workloads) {
      for (let count = 0; count < workload.replicas; count++) {
        const ports = new Map<number, number>();
        const env = await this.#settingsOf(workload, ports);
        this.replicas.push({ workload, env, ports, ...this.#run(workload.args, env) });
      }
    }
  }

  /** Runs a command with a workload's settings, as `exec` into its container would. */
  exec(name: string, args: string[], input = "", env: Record<string, string> = {}): Promise<RunResult> {
    const replica = needed(
      this.replicas.find(({ workload }) => workload.name === name),
      name,
    );
    return this.#run(args, { ...replica.env, ...env }, input).result;
  }

  /** The status that a probe gets, or undefined if nothing answers. */
  probe({ ports }: Replica, inside: string): Promise<number | undefined> {
    const url = new URL(inside);
    url.port = String(needed(ports.get(Number(url.port)), `a listener for ${inside}`));
    return new Promise((resolve) => {
      (url.protocol === "https:" ? https : http)
        .get(url, { ca: this.#surroundings.ca, agent: false }, (response) =>
          resolve(response.resume().statusCode),
        )
        .on("error", () => resolve(undefined));
    });
  }

  async active(name: string): Promise<Replica | undefined> {
    for (const replica of this.replicas.filter(({ workload }) => workload.name === name))
      if ((await this.probe(replica, replica.workload.readiness)) === 200) return replica;
    return undefined;
  }

  /** Like a Kubernetes Service, it leads each connection to a replica that is ready. */
  async #openRoute(name: string, port: number): Promise<number> {
    const server = createServer(async (client) => {
      client.on("error", () => {});
      const target = (await this.active(name))?.ports.get(port);
      if (!target) return void client.destroy();
      const upstream = connect(target, "127.0.0.1").on("error", () => client.destroy());
      client
        .on("close", () => upstream.destroy())
        .pipe(upstream)
        .pipe(client);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    track({ stop: async () => void server.close() });
    return (server.address() as AddressInfo).port;
  }

  /** A host that nothing serves, or a path outside the volumes, is an error. */
  async #settingsOf({ env, mounts }: Container, ports: Map<number, number>): Promise<Record<string, string>> {
    const folders = Object.entries(mounts).map(([path, volume]) => {
      if (volume) this.#volumes[volume] ??= temporaryFolder();
      return { path, folder: (volume && this.#volumes[volume]) || temporaryFolder() };
    });
    const settings: Record<string, string> = {
      TMPDIR: folders.find(({ path }) => path === "/tmp")?.folder ?? "",
    };
    for (const [name, value] of Object.entries(env)) {
      const [address, host, port] = hostAndPort.exec(value) ?? [];
      if (name === "INVERTA_ADVERTISED_HOST") {
        for (const listen of [env.INVERTA_LISTEN, env.INVERTA_CALL_LISTEN])
          needed(this.#routes[String(listen).replace("0.0.0.0", value)], `a route to ${value} for ${listen}`);
        settings[name] = "127.0.0.1";
      } else if (host === "0.0.0.0") {
        ports.set(Number(port), await freePort());
        settings[name] = `127.0.0.1:${ports.get(Number(port))}`;
      } else if (address) {
        settings[name] = value.replace(
          address,
          `127.0.0.1:${needed(this.#routes[address], `a route to ${address}`)}`,
        );
      } else if (value.startsWith("/") && folders.length > 0) {
        const { path, folder } = needed(
          folders.find((mount) => value.startsWith(`${mount.path}/`)),
          `a volume for ${value}`,
        );
        settings[name] = join(folder, value.slice(path.length));
      } else if (!value.startsWith("/")) settings[name] = value;
    }
    return settings;
  }

  #run(args: string[], env: Record<string, string>, input = ""): Pick<Replica, "process" | "result"> {
    const child = spawn(process.execPath, [this.#surroundings.command, ...args], {
      env,
      cwd: env.TMPDIR || "/",
    });
    child.once("exit", runIfAbandoned('kill "$1"', [String(child.pid)]));
    child.stdin.on("error", () => {}).end(input);
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].on("data", (text) => {
        output[name] += text;
      });
    }
    const result = once(child, "close").then(([code]) => ({ code, ...output }));
    track({
      async stop() {
        child.kill("SIGKILL");
        await result;
      },
      logs: () =>
        args[0] === "serve" ? (output.stdout + output.stderr).trim().split("\n").slice(-8).join("\n") : "",
    });
    return { process: child, result };
  }
}
