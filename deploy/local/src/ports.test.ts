import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { claim, freePort, isPortFree } from "./ports.ts";

test("a port that was handed out stays free for its server, and no other process can claim it", async () => {
  const port = await freePort();
  const script = `import { claim } from "${new URL("ports.ts", import.meta.url)}"; console.log(await claim(${port}))`;
  const answer = execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });

  expect(answer).toMatch(/false/);
  expect(await claim(port)).toBe(false);
  expect(await isPortFree(port)).toBe(true);
});
