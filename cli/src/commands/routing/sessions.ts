import type { Command } from "commander";
import { jsonOption } from "../../options.ts";
import { isoTime, note, printJson, printTable } from "../../output.ts";
import { clientApi } from "./client-profile.ts";

export function registerSessions(gateway: Command): void {
  gateway
    .command("sessions")
    .description("list the sessions of all gateways")
    .addOption(jsonOption())
    .action(listSessions);
  gateway
    .command("captures")
    .description("list the calls that profiles and sessions have had captured")
    .addOption(jsonOption())
    .action(listCaptures);
}

async function listSessions({ json }: { json: boolean }): Promise<void> {
  const { sessions, total, unreachable } = await (await clientApi()).listSessions({});
  const rows = sessions.map(({ $typeName, $unknown, startTime, calls, ...rest }) => ({
    ...rest,
    calls: Number(calls),
    started: isoTime(startTime),
  }));
  if (json) return printJson({ sessions: rows, total, unreachable });
  printTable(
    ["GATEWAY", "SESSION", "OVER", "AS", "JOB", "USER", "PROFILE", "CALLS", "IDLE", "OPEN IN"],
    rows.map((row) => [
      row.gateway,
      row.session,
      row.transport,
      row.principal,
      row.job,
      row.user,
      row.profile,
      row.calls,
      row.running ? "running" : `${row.idleSeconds} s`,
      row.openDatabases.join(),
    ]),
  );
  if (total > rows.length) note(`${total - rows.length} more are not shown.`);
  noteUnreachable(unreachable);
}

async function listCaptures({ json }: { json: boolean }): Promise<void> {
  const { captures, unreachable } = await (await clientApi()).listCaptures({});
  const rows = captures.map(({ $typeName, $unknown, time, isn, ...rest }) => ({
    time: isoTime(time),
    ...rest,
    isn: Number(isn),
  }));
  if (json) return printJson({ captures: rows, unreachable });
  printTable(
    ["TIME", "JOB", "CMD", "FILE", "ISN", "FORMAT", "SEARCH", "RSP", "SUB", "MESSAGE"],
    rows.map((row) => [
      row.time,
      row.job,
      row.command,
      `${row.database}/${row.file}`,
      row.isn,
      row.formatBuffer,
      row.searchBuffer,
      row.response,
      row.subcode,
      row.message,
    ]),
  );
  noteUnreachable(unreachable);
}

function noteUnreachable(gateways: string[]): void {
  for (const gateway of gateways) note(`The gateway at ${gateway} did not answer.`);
}
