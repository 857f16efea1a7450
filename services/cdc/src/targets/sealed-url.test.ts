import { expect, test } from "vitest";
import { SealedUrls } from "./sealed-url.ts";

test.each(["postgres://app:hunter%402@db:5432/sales", "postgres://app@db:5432/sales?password=hunter2"])(
  "%s is stored without its password, and opens only unchanged and with its key",
  (url) => {
    const urls = new SealedUrls("key");
    const stored = urls.seal(url);
    expect(stored).toMatch(/^postgres:\/\/app@db:5432\/sales#/);
    expect(stored).not.toContain("hunter");
    expect(urls.open(stored)).toBe(url);
    expect(() => new SealedUrls("other").open(stored)).toThrow(/cannot be decrypted/);
    for (const changed of [stored.replace("@db", "@other"), stored.slice(0, -4), url])
      expect(() => urls.open(changed)).toThrow(/cannot be decrypted/);
  },
);
