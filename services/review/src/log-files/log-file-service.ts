import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { LogFileService } from "@inverta/api/review/v1/log_files";
import { callerOf, requireRead } from "@inverta/service";
import type { Outputs } from "./outputs.ts";

const CHUNK_BYTES = 1024 * 1024;

export function logFileService(
  folder: string | undefined,
  outputs: Outputs,
): ServiceImpl<typeof LogFileService> {
  const paths = async (): Promise<Map<string, string>> => {
    if (folder === undefined) return new Map();
    const entries = await readdir(folder, { withFileTypes: true }).catch(ifMissing([]));
    const names = entries
      .filter((entry) => entry.isFile() && /\.\d+\.(clog|jsonl|txt)$/.test(entry.name))
      .map(({ name }) => name);
    return new Map(names.sort().map((name) => [name, join(folder, name)]));
  };
  return {
    async listLogFiles() {
      await outputs.settle();
      const open = outputs.openNames();
      const files = [];
      for (const [name, path] of await paths()) {
        // The ring may have removed it meanwhile.
        const found = await stat(path).catch(ifMissing(undefined));
        if (!found) continue;
        files.push({
          name,
          bytes: BigInt(found.size),
          time: timestampFromDate(found.mtime),
          open: open.has(name),
        });
      }
      return { files, problems: outputs.problems() };
    },
    switchLogFile: async ({ name }) => ({ closed: await outputs.switchFiles(name) }),
    async *fetchLogFile({ name }, { signal, values }) {
      // A file may hold the buffers of calls to any database.
      requireRead(callerOf({ values }), 0);
      await outputs.settle();
      // The name only picks among the folder's entries, and never becomes part of a path.
      const path = (await paths()).get(name);
      const found = path && (await stat(path).catch(ifMissing(undefined)));
      if (!found) {
        const asked = JSON.stringify(name.slice(0, 80));
        throw new ConnectError(
          `there is no log file ${asked}; "inverta review log list" names them`,
          Code.NotFound,
        );
      }
      if (found.size === 0) return;
      const contents = createReadStream(path, { end: found.size - 1, highWaterMark: CHUNK_BYTES, signal });
      for await (const content of contents) yield { content };
    },
  };
}

function ifMissing<Value>(value: Value): (error: NodeJS.ErrnoException) => Value {
  return (error) => {
    if (error.code === "ENOENT") return value;
    throw error;
  };
}
