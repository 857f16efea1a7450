import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { projectRoot } from "../bin/packages.js";

const source = join(projectRoot, "libs/client/src");

/** Writes the declarations that the client's entry leads to. They must not lead outside the client. */
export function writeClientTypes(target: string): void {
  const emitted = mkdtempSync(join(tmpdir(), "inverta-types-"));
  const project = {
    extends: join(projectRoot, "tsconfig.json"),
    compilerOptions: {
      noEmit: false,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: projectRoot,
      outDir: emitted,
      typeRoots: [join(projectRoot, "node_modules/@types")],
    },
    files: [join(source, "index.ts")],
    include: [],
  };
  try {
    writeFileSync(join(emitted, "tsconfig.json"), JSON.stringify(project));
    execFileSync(join(projectRoot, "node_modules/.bin/tsc"), ["--project", emitted], {
      stdio: ["ignore", 2, 2],
    });
    const paths = new Set(["index.d.ts"]);
    for (const path of paths) {
      const text = readFileSync(join(emitted, "libs/client/src", path), "utf8");
      const linked = text.replace(/(?<=from |import\()"([^"]+)"/g, (_, specifier: string) => {
        if (!specifier.startsWith("."))
          throw new Error(`the client's ${path} would need the types of ${specifier}`);
        paths.add(join(dirname(path), specifier.replace(/\.ts$/, ".d.ts")));
        return JSON.stringify(specifier.replace(/\.ts$/, ".js"));
      });
      mkdirSync(dirname(join(target, path)), { recursive: true });
      writeFileSync(join(target, path), linked);
    }
  } finally {
    rmSync(emitted, { recursive: true, force: true });
  }
}
