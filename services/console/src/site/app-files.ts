import { readdir, readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { answerText, type Response } from "./http.ts";

type Files = ReadonlyMap<string, string | Uint8Array>;

const contentTypes: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

let files: Promise<Files> | undefined;

/** Every path without an extension is a view of the app. */
export async function servePage(path: string, response: Response): Promise<void> {
  files ??= import.meta.url.endsWith(".ts") ? build() : readBundled();
  const isView = path.startsWith("/db/") || extname(path) === "";
  const name = isView ? "index.html" : path.slice(1);
  const content = (await files).get(name);
  if (content === undefined) return answerText(response, 404, "not found");
  // The other files' names hold a hash of their content.
  if (!isView) response.setHeader("cache-control", "max-age=31536000, immutable");
  response.writeHead(200, { "content-type": contentTypes[extname(name)] });
  response.end(content);
}

/** A checkout has no build step, so its app is built in memory. The computed URL keeps Vite out of the bundle. */
async function build(): Promise<Files> {
  const { buildApp }: typeof import("../../build-app.ts") = await import(
    new URL("../../build-app.ts", import.meta.url).href
  );
  return (await buildApp()).files;
}

async function readBundled(): Promise<Files> {
  const folder = join(import.meta.dirname, "..", "console");
  const read = async (name: string): Promise<[string, Uint8Array]> => [
    name,
    await readFile(join(folder, name)),
  ];
  return new Map(await Promise.all((await readdir(folder)).map(read)));
}
