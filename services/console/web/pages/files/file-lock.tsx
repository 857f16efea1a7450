import { FileLockKind, type ListFileLocksResponse } from "@inverta/api/nucleus/v1/control";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { type Read, useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action, Command } from "../../ui/actions.tsx";
import { Select } from "../../ui/fields.tsx";
import { counted } from "../../ui/format.ts";
import { Badge } from "../../ui/layout.tsx";

const kinds = [
  [FileLockKind.ALL, "users and utilities (LOCKF)"],
  [FileLockKind.USERS, "users (LOCKU)"],
  [FileLockKind.NON_EXCLUSIVE, "users without exclusive control (LOCKX)"],
  [FileLockKind.ADVANCE, "new transactions (ALOCKF)"],
] as const;

function useLocks(): Read<ListFileLocksResponse> {
  const database = useDatabase();
  return useRead(["locks", database], (options) => api.control(database).listFileLocks({}, options), {
    everyMs: 5000,
  });
}

export function LockBadge({ file }: { file: number }): ReactNode {
  const kind = useLocks().data?.locks[file];
  return kind ? <Badge tone="warn">locked against {kinds.find(([each]) => each === kind)?.[1]}</Badge> : null;
}

export function LockButton({ file, name }: { file: number; name: string }): ReactNode {
  const control = api.control(useDatabase());
  if (useLocks().data?.locks[file])
    return (
      <Command
        label="Unlock"
        needs="operate"
        run={() => control.setFileLock({ file }).then(() => `${name} is unlocked`)}
      />
    );
  return (
    <Action
      label="Lock"
      title={`Lock file ${file}`}
      lead="Calls get response 17 until it is unlocked. Any lock but ALOCKF backs out the transactions that are open on the file."
      needs="operate"
      confirm={name}
      run={async (values) => {
        const { backedOut } = await control.setFileLock({ file, kind: values.choice<FileLockKind>("kind") });
        return `${name} is locked, with ${counted(backedOut, "transaction")} backed out`;
      }}
    >
      <Select name="kind" label="Keep out" choices={kinds} />
    </Action>
  );
}
