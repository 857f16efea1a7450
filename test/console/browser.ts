import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { track } from "../support/resources.ts";

/** Playwright's own download is not used, so these tests skip on a machine without Chromium. */
export const chromiumPath: string | undefined = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

if (!chromiumPath && process.env.INVERTA_TEST_REQUIRE_TOOLS) throw new Error("Chromium is not installed");

export interface Tab {
  page: Page;
  /** The browser's errors and warnings, and requests for anything but the console. */
  complaints: string[];
  /** Opens a page of database 1. */
  go(path: string): Promise<void>;
}

let browser: Promise<Browser> | undefined;

/** A browser profile of its own, which has followed `link`. */
export async function openTab(link: string): Promise<Tab> {
  browser ??= chromium
    .launch({ executablePath: chromiumPath, args: ["--disable-gpu", "--disable-quic"] })
    .then((launched) => {
      track({ stop: () => launched.close() });
      return launched;
    });
  const page = await (await browser).newPage({ viewport: { width: 1360, height: 860 } });
  // Above the half minute between two readings of the caller, which is the slowest that a page notices anything.
  page.setDefaultTimeout(60_000);
  const { origin } = new URL(link);
  const complaints: string[] = [];
  page.on("pageerror", (error) => complaints.push(String(error)));
  page.on("dialog", (dialog) => void (complaints.push(`dialog: ${dialog.message()}`) && dialog.dismiss()));
  page.on(
    "request",
    (request) => request.url().startsWith(`${origin}/`) || complaints.push(`request: ${request.url()}`),
  );
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()),
  );
  await page.goto(link);
  return { page, complaints, go: async (path) => void (await page.goto(`${origin}/db/1${path}`)) };
}
