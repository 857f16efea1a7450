import { spawn } from "node:child_process";

/**
 * Runs a shell script if this process ends, however it ends, before the returned function is called.
 * A shell waits on a pipe that only this process holds open. The script gets `values` as $1, $2 and so on.
 */
export function runIfAbandoned(script: string, values: string[]): () => void {
  const shell = spawn("/bin/sh", ["-c", `read -r _; ${script}`, "inverta-guard", ...values], {
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // The guard is a second line of defence, so work goes on without one.
  shell.on("error", () => {});
  shell.unref();
  return () => void shell.kill("SIGKILL");
}
