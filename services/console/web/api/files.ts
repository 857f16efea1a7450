import type { GetFileResponse, OutlineField } from "@inverta/api/console/v1/console";
import type { ListFilesResponse } from "@inverta/api/nucleus/v1/nucleus";
import { useDatabase } from "../shell/address.ts";
import { api } from "./clients.ts";
import { type Read, useRead } from "./reading.ts";

export function useFiles(): Read<ListFilesResponse> {
  const database = useDatabase();
  return useRead(["files", database], (options) => api.nucleus(database).listFiles({}, options), {
    everyMs: 10_000,
  });
}

export function useFile(file: number): Read<GetFileResponse> {
  const database = useDatabase();
  return useRead(["file", database, file], (options) => api.console.getFile({ database, file }, options), {
    enabled: file > 0,
  });
}

/** The elementary fields, wherever they stand. */
export function leavesOf(fields: readonly OutlineField[]): OutlineField[] {
  return fields
    .filter(({ deleted }) => !deleted)
    .flatMap((field) => (field.format ? [field] : leavesOf(field.members)));
}
