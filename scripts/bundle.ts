// Builds dist/, which the installed package runs: Node strips no types below node_modules.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { projectRoot } from "../bin/packages.js";
import { serviceNames } from "../deploy/local/src/service-launch.ts";
import { buildApp } from "../services/console/build-app.ts";
import { writeClientTypes } from "./client-types.ts";

const dist = join(projectRoot, "dist");

/** bin/packages.js finds the project's root from its own place, so it stays there. */
const keepLauncherOutside: Plugin = {
  name: "keep-launcher-outside",
  setup(bundler) {
    bundler.onResolve({ filter: /\.\.\/bin\/packages\.js$/ }, () => ({
      path: "../../bin/packages.js",
      external: true,
    }));
  },
};

/**
 * The OTLP exporter loads gRPC through an alias of `require`, which the bundler would not follow, and through
 * `import()`, which in a split bundle gives a CommonJS module no named exports.
 */
const revealRequires: Plugin = {
  name: "reveal-requires",
  setup(bundler) {
    bundler.onLoad({ filter: /@opentelemetry\/otlp-grpc-exporter-base\/.*\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(
        /(__require|await import)(?=\("@grpc\/grpc-js")/g,
        "require",
      ),
    }));
  },
};

/** The installed package has no dependencies, so such a call would fail only once a user reaches it. */
function checkSelfContained(outputs: Metafile["outputs"]): void {
  for (const path of Object.keys(outputs)) {
    const [missing] =
      /(?<=\b__require\d*\(")@[^"]+/.exec(readFileSync(join(projectRoot, path), "utf8")) ?? [];
    if (missing) throw new Error(`${path} would look for ${missing} at run time`);
  }
}

/** The licences of bundled packages ask that their text travels with the code. */
function licenceTexts(inputs: string[]): string {
  const packageFolder = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
  const folders = new Set(inputs.flatMap((path) => packageFolder.exec(path)?.[0] ?? []));
  const sections = [...folders].sort().map((path) => {
    const folder = join(projectRoot, path);
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^((un)?licen[cs]e|notice)/i.test(entry.name))
      .map((entry) => readFileSync(join(folder, entry.name), "utf8"));
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return sections.join(`\n${"-".repeat(80)}\n`);
}

const common = {
  absWorkingDir: projectRoot,
  bundle: true,
  format: "esm",
  platform: "node",
  // Classes that share a name are renamed otherwise, and errors are known by theirs.
  keepNames: true,
  metafile: true,
  // CommonJS dependencies require Node's built-in modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
} satisfies BuildOptions;

rmSync(dist, { recursive: true, force: true });
const platform = await build({
  ...common,
  entryPoints: {
    cli: "cli/src/main.ts",
    supervisor: "deploy/local/src/main.ts",
    "flush-worker": "services/nucleus/src/log/flush-worker.ts",
    ...Object.fromEntries(serviceNames.map((name) => [name, `services/${name}/src/main.ts`])),
  },
  outdir: join(dist, "bundle"),
  splitting: true,
  target: "node24",
  plugins: [keepLauncherOutside, revealRequires],
});
checkSelfContained(platform.metafile.outputs);
// The client runs on the application's own Node.
const client = await build({
  ...common,
  entryPoints: ["libs/client/src/index.ts"],
  outdir: join(dist, "client"),
  target: "node20",
});
writeClientTypes(join(dist, "client"));
const app = await buildApp();
mkdirSync(join(dist, "console"));
for (const [name, content] of app.files) writeFileSync(join(dist, "console", name), content);
// The catalog looks for these one folder above its code.
cpSync(join(projectRoot, "libs/catalog/migrations"), join(dist, "migrations"), { recursive: true });
writeFileSync(
  join(dist, "THIRD-PARTY-LICENSES.txt"),
  licenceTexts([
    ...Object.keys({ ...platform.metafile.inputs, ...client.metafile.inputs }),
    ...app.inputs.filter((path) => path.startsWith(projectRoot)).map((path) => relative(projectRoot, path)),
  ]),
);
