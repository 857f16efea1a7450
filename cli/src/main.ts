import { parseTraceparent, withTraceparent } from "@inverta/service/trace-context";
import { reportFailure } from "./failure.ts";

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? 0 : reportFailure(error));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));

try {
  const [{ commandAt, newProgram }, words] = [await import("./program.ts"), process.argv.slice(2)];
  const program = await newProgram();
  if (/^\w/.test(words[0] ?? "") && commandAt(program, words) === program)
    (await import("./names/index.ts")).refuseAdabasName(words);
  const { TRACEPARENT: given } = process.env;
  await withTraceparent(parseTraceparent(given) && given, () => program.parseAsync());
} catch (error) {
  const absent = (error as { absentDatabase?: number } | undefined)?.absentDatabase;
  const explained = absent && (await (await import("./virtual-databases.ts")).explainVirtual(absent));
  process.exitCode = reportFailure(explained || error);
}
