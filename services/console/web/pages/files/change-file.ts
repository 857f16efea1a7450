import type { MessageInitShape } from "@bufbuild/protobuf";
import type { FileChangeSchema } from "@inverta/api/nucleus/v1/file_change";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useDatabase } from "../../shell/address.ts";

type Kind = MessageInitShape<typeof FileChangeSchema>["kind"];

/** A change that needs new inverted lists becomes a job, whose page then opens. */
export function useChangeFile(file: number): (kind: Kind) => Promise<string | undefined> {
  const database = useDatabase();
  const [, navigate] = useLocation();
  return async (kind) => {
    const { needsRebuild, detail } = await api.nucleus(database).changeFile({ file, change: { kind } });
    if (!needsRebuild) return detail;
    const { job } = await api.rebuild.rebuildFile({ database, file, change: { kind } });
    navigate(`/jobs/${job}`);
    return undefined;
  };
}
