import { describeFailure, rootCause } from "../failure.ts";

export interface Finding {
  state: "ok" | "warning" | "problem";
  subject: string;
  /** What was found. Of a warning or a problem, the cause. It never holds a secret. */
  text: string;
  remedy?: string;
}

/** A server that takes longer counts as silent. */
export const answerMsMax = 5000;

export function ok(subject: string, text: string): Finding {
  return { state: "ok", subject, text };
}

export function warning(subject: string, text: string, remedy: string): Finding {
  return { state: "warning", subject, text, remedy };
}

export function problem(subject: string, text: string, remedy: string): Finding {
  return { state: "problem", subject, text, remedy };
}

export function codeOf(error: unknown): string {
  return String((rootCause(error) as { code?: unknown } | undefined)?.code ?? "");
}

/** For a connection that `setting` leads to, and that failed before the server could refuse anything itself. */
export function connectionProblem(
  subject: string,
  address: string,
  setting: string,
  error: unknown,
): Finding {
  const [code, reason] = [codeOf(error), describeFailure(rootCause(error)).trim()];
  const found = (text: string, remedy: string): Finding => problem(subject, text, remedy);
  if (/ENOTFOUND|EAI_AGAIN/.test(code))
    return found(`the host name in ${address} is unknown here`, `Correct ${setting}.`);
  if (/ECONNREFUSED|connection refused/.test(code + reason))
    return found(
      `nothing listens at ${address}`,
      `Start it, or correct ${setting}. If it keeps stopping, its log says why.`,
    );
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return found(
      `TLS with ${address} fails over a certificate: ${reason}`,
      "It must be valid now, name this host, and come from a trusted authority: see INVERTA_TLS_CA.",
    );
  }
  if (/EPROTO|ERR_SSL|ECONNRESET|HPE_/.test(code)) {
    return found(
      `${address} breaks the connection off, as when only one side uses TLS`,
      `Check ${setting}, and use the same TLS settings as the server.`,
    );
  }
  if (/timeout|timed out/i.test(code + reason))
    return found(
      `${address} does not answer`,
      `See whether it is frozen or behind a firewall, and check ${setting}.`,
    );
  return found(`${address} cannot be used: ${reason}`, `Check ${setting}, and read the server's log.`);
}
