import type { EventUser, SessionSummary } from "@inverta/api/nucleus/v1/operator";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";

/** What an operator calls a session. */
function nameOf({ userId, job, session }: SessionSummary | EventUser): string {
  return userId.trim() || job.trim() || String(session);
}

export function Who({ user }: { user: SessionSummary | EventUser | undefined }): ReactNode {
  if (!user) return null;
  const details = [
    `session ${user.session}`,
    user.userId && user.job,
    user.user,
    "program" in user && user.program,
  ];
  return (
    <span>
      <strong>{nameOf(user)}</strong> <span className="muted">{details.filter(Boolean).join(" · ")}</span>
    </span>
  );
}

export function StopButton({ user }: { user: SessionSummary }): ReactNode {
  const control = api.control(useDatabase());
  // Numbers start again with the nucleus, so the number alone could by now be another's.
  const selection = { sessions: [user.session], userId: user.userId, job: user.job };
  return (
    <Action
      label="Stop"
      title={`Stop session ${user.session}`}
      lead="Its transaction is backed out and its holds are freed. Its next call gets response 9."
      needs="operate"
      confirm={nameOf(user)}
      run={async () =>
        `${nameOf(user)} ${(await control.stopUsers({ selection })).stopped ? "is stopped" : "had already ended"}`
      }
    />
  );
}
