import { spawnSync } from "node:child_process";

/** Runs promtool. Without it the test skips, unless the checks of the project demand the tool. */
export function promtool(
  args: string[],
  skip: (note: string) => never,
  input = "",
): { status: number | null; output: string } {
  const { error, status, stdout, stderr } = spawnSync("promtool", args, { input, encoding: "utf8" });
  if (!error) return { status, output: stdout + stderr };
  if (process.env.INVERTA_TEST_REQUIRE_TOOLS || !error.message.includes("ENOENT")) throw error;
  return skip("promtool is not installed");
}
