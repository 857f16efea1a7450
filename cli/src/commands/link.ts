import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Command } from "commander";
import { projectRoot } from "../../../bin/packages.js";
import { note, print } from "../output.ts";

const libraryName = "libadalnkx.so";

export function register(program: Command): void {
  program
    .command("link")
    .description("the link library, through which compiled programs call")
    .command("build")
    .description(
      `compile ${libraryName} with the C compiler in CC, or cc, and put the headers and copybooks beside it`,
    )
    .option("--out <folder>", "where they go", "inverta-link")
    .action(build);
}

function filesIn(folder: string): string[] {
  const path = join(projectRoot, "link", folder);
  if (!existsSync(path))
    throw new Error("this installation lacks the link library's source; use the npm package or a checkout");
  return readdirSync(path).map((name) => join(path, name));
}

function build({ out }: { out: string }): void {
  const [compiler = "cc", ...flags] = `${process.env.CC?.trim() || "cc"} ${process.env.CFLAGS ?? ""}`
    .trim()
    .split(/\s+/);
  const sources = filesIn("src").filter((path) => path.endsWith(".c"));
  const library = resolve(out, libraryName);
  // A running program has the old file mapped, so that is replaced and never written to.
  const draft = `${library}.new`;
  // A thread may end after its program has unloaded the library, and would then call into it.
  const linking = process.platform === "linux" ? [`-Wl,-soname,${libraryName},-z,nodelete`] : [];
  const options = [
    "-std=c11",
    "-O2",
    "-shared",
    "-fPIC",
    "-fvisibility=hidden",
    "-pthread",
    ...linking,
    ...flags,
  ];
  mkdirSync(out, { recursive: true });
  const { status, error } = spawnSync(
    compiler,
    [...options, "-I", join(projectRoot, "link", "include"), ...sources, "-o", draft],
    { stdio: ["ignore", 2, 2] },
  );
  if (status !== 0) {
    rmSync(draft, { force: true });
    throw new Error(
      error
        ? `cannot run the C compiler "${compiler}"; install one, or name it in CC`
        : `${compiler} could not build the library`,
    );
  }
  renameSync(draft, library);
  for (const path of [...filesIn("include"), ...filesIn("cobol")])
    copyFileSync(path, join(out, basename(path)));
  print(library);
  note('Programs find their gateway in INVERTA_TARGETS, such as the "adatcp" endpoint of "inverta status".');
}
