import type { Command } from "commander";
import { interruption } from "../interruption.ts";
import { note } from "../output.ts";
import { openPlatform } from "../platform.ts";

export function register(program: Command): void {
  program
    .command("demo")
    .description("follow one transaction through the running platform, or through a temporary one")
    .action(async () => {
      const signal = interruption();
      const [{ runDemo }, local] = await Promise.all([import("../demo/index.ts"), import("@inverta/local")]);
      const running = await openPlatform().catch((error: unknown) =>
        error instanceof local.PlatformError ? undefined : Promise.reject(error),
      );
      if (running) return runDemo(running, signal);
      note("No platform is running, so this uses a temporary one, and removes it afterwards.");
      await local.withTemporaryPlatform(async (home) => runDemo(await openPlatform(home), signal), signal);
    });
}
