import { readdir, readFile } from "node:fs/promises";
import { join, resolve, sep } from "node:path";
import { decodeSegment, segmentName } from "@inverta/store/recovery";

const segmentFile = /(?:^|\/)(db-\d+\/[\da-f-]{36}\/)?(\d{16}\.plog)$/;

/** The segments under some folders, such as an archive or a copy of the log, by their archive names. */
export class SegmentFolders {
  readonly #paths = new Map<string, string>();

  static async open(folders: readonly string[]): Promise<SegmentFolders> {
    const found = new SegmentFolders();
    for (const folder of folders) {
      const paths = (await readdir(folder, { recursive: true })).map((name) => join(resolve(folder), name));
      const segments = paths.filter((path) => segmentFile.test(slashed(path)));
      if (segments.length === 0) throw new Error(`${folder} holds no segments of a log`);
      for (const path of segments) found.#paths.set(await archiveName(path), path);
    }
    return found;
  }

  get names(): string[] {
    return [...this.#paths.keys()];
  }

  /** Of a segment, or of a chunk file beside one. */
  pathOf(name: string): string {
    const [, segment = "", suffix = ""] = /^(.*\.plog)(\.[\da-f]{64})?$/.exec(name) ?? [];
    const path = this.#paths.get(segment);
    if (path === undefined) throw new Error(`${name} is not among the segments named`);
    return path + suffix;
  }
}

/** A segment that was moved out of its folders still says where it belongs. */
async function archiveName(path: string): Promise<string> {
  const [, folder, name] = segmentFile.exec(slashed(path)) ?? [];
  if (folder) return folder + name;
  const { header } = await decodeSegment(path, await readFile(path));
  return segmentName(header, Number(header.firstPosition));
}

function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}
