import { createHash, type Hash, randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import {
  type FileHandle,
  lstat,
  mkdir,
  open,
  readdir,
  rename,
  rm,
  truncate,
  writeFile,
} from "node:fs/promises";
import { dirname, join } from "node:path";
import type { ExtractPosition, PreparedRun } from "@inverta/api/cdc/v1/extract_position";

const names = { output: "output", abandoned: "abandoned", note: "README" };
const noteText = "This folder tells whether an extract was published. The next run removes it.\n";

function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** Undefined if a path is not there. */
function ifThere<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) => (isMissing(error) ? undefined : Promise.reject(error)));
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** The position has moved past that output, so to replace it would lose its changes for good. */
export async function refuseToReplace(path: string): Promise<void> {
  if (!(await ifThere(lstat(path)))) return;
  throw new Error(
    `${path} exists, and a run from a named position replaces no file; move it away, or give another --out`,
  );
}

/**
 * The output of a run from a named position, in a hidden folder beside its destination. It leaves that folder
 * by one rename, either to its destination or to the name "abandoned", and only one of these can succeed. So the
 * folder tells later what became of it, even if the published file has been moved on by then.
 */
export class Draft {
  readonly folder: string;
  readonly #handle: FileHandle;
  readonly #hash: Hash = createHash("sha256");

  private constructor(folder: string, handle: FileHandle) {
    this.folder = folder;
    this.#handle = handle;
  }

  static async begin(destination: string, { id, revision }: ExtractPosition): Promise<Draft> {
    const folder = join(
      dirname(destination),
      `.extract-${id}-${revision}-${randomBytes(4).toString("hex")}.partial`,
    );
    await mkdir(folder, { recursive: true });
    const handle = await open(join(folder, names.output), "ax");
    await writeFile(join(folder, names.note), noteText);
    await syncFolder(folder);
    await syncFolder(dirname(folder));
    return new Draft(folder, handle);
  }

  async append(bytes: Uint8Array): Promise<void> {
    this.#hash.update(bytes);
    await this.#handle.appendFile(bytes);
  }

  /** Makes it durable, and returns its checksum. */
  async complete(): Promise<string> {
    await this.#handle.sync();
    return this.#hash.digest("hex");
  }

  /** False if it was abandoned first. */
  async publish(destination: string): Promise<boolean> {
    await refuseToReplace(destination);
    if (!(await ifThere(rename(join(this.folder, names.output), destination).then(() => true)))) return false;
    await syncFolder(dirname(destination));
    return true;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}

/** Makes sure that a draft which has not been published never will be. */
export async function abandonDraft(folder: string): Promise<void> {
  const abandoned = join(folder, names.abandoned);
  await ifThere(rename(join(folder, names.output), abandoned).then(() => truncate(abandoned)));
}

/** Undefined if nothing shows it any more, as after the draft's folder was cleared, or on another machine. */
export async function wasPublished({ draft, output, checksum }: PreparedRun): Promise<boolean | undefined> {
  const found = (await ifThere(readdir(draft))) ?? [];
  if (found.includes(names.output) || found.includes(names.abandoned)) return false;
  if (found.includes(names.note)) return true;
  if (!(await ifThere(lstat(output)))?.isFile()) return undefined;
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(output)) hash.update(chunk);
  return hash.digest("hex") === checksum || undefined;
}

/** Removes a position's drafts up to a revision that is past, since no run can claim or ask for them any more. */
export async function removeDrafts(
  parent: string,
  { id, revision }: Pick<ExtractPosition, "id" | "revision">,
): Promise<void> {
  for (const name of (await ifThere(readdir(parent))) ?? []) {
    const [, ownId, ownRevision] = /^\.extract-([\da-f-]{36})-(\d+)-[\da-f]{8}\.partial$/.exec(name) ?? [];
    if (ownId === id && Number(ownRevision) <= revision)
      await rm(join(parent, name), { recursive: true, force: true });
  }
}
