import { join } from "node:path";
import { build, type Rolldown } from "vite";

export interface App {
  /** By name. They lie in one folder. */
  files: Map<string, string | Uint8Array>;
  /** The paths of the modules that went in. */
  inputs: string[];
}

export async function buildApp(): Promise<App> {
  // Vite and React would go by the caller's, and give their slow builds under a test.
  const callersMode = process.env.NODE_ENV;
  process.env.NODE_ENV = "production";
  const { output } = (await build({
    root: join(import.meta.dirname, "web"),
    configFile: false,
    envDir: false,
    logLevel: "error",
    // The content security policy allows no data URLs.
    build: {
      write: false,
      assetsDir: "",
      assetsInlineLimit: 0,
      modulePreload: false,
      reportCompressedSize: false,
    },
  }).finally(() => {
    if (callersMode === undefined) delete process.env.NODE_ENV;
    else process.env.NODE_ENV = callersMode;
  })) as Rolldown.RolldownOutput;
  return {
    files: new Map(output.map((file) => [file.fileName, file.type === "chunk" ? file.code : file.source])),
    inputs: output.flatMap((file) => (file.type === "chunk" ? file.moduleIds : [])),
  };
}
