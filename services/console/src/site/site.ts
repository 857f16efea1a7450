import { type HttpHandler, messageOf, type ServiceContext } from "@inverta/service";
import type { ConsoleSettings } from "../config.ts";
import type { Parts } from "../parts.ts";
import { Peers } from "../peers.ts";
import { SignIn } from "../sign-in.ts";
import { servePage } from "./app-files.ts";
import { forward, isForwarded } from "./forward.ts";
import { refusalOf, securityHeaders } from "./guard.ts";
import { answerText, type Request, type Response } from "./http.ts";

/** Answers browsers. What only they need is loaded at the first request, so that the platform starts sooner. */
export function site({ settings, log, signal }: ServiceContext<ConsoleSettings>): HttpHandler {
  const peers = new Peers(settings);
  const parts: Parts = {
    peers,
    signIn: new SignIn(settings.token, peers),
    natsUrl: settings.natsUrl,
    log,
    signal,
  };
  const hosts = [settings.listen.host, ...(settings.hosts?.split(",") ?? [])].map((host) =>
    host.trim().toLowerCase(),
  );
  let api: Promise<HttpHandler> | undefined;

  async function answer(request: Request, response: Response): Promise<void> {
    for (const [name, value] of Object.entries(securityHeaders)) response.setHeader(name, value);
    const refusal = refusalOf(request, hosts);
    if (refusal) return answerText(response, 403, refusal);
    const [path = ""] = (request.url ?? "").split("?");
    if (request.method === "GET" || request.method === "HEAD") return servePage(path, response);
    if (request.method !== "POST") return answerText(response, 405, "use GET or POST");
    if (isForwarded(path)) return forward(parts, path, request, response);
    if (path.startsWith("/transfers/"))
      return (await import("./transfers.ts")).transfer(parts, path, request, response);
    api ??= import("../api/handler.ts").then(({ apiHandler }) => apiHandler(parts));
    (await api)(request, response);
  }

  return (request, response) => {
    answer(request as Request, response as Response).catch((err: unknown) => {
      log.error({ err }, `a request failed: ${messageOf(err)}`);
      if (response.headersSent) response.destroy();
      else answerText(response as Response, 500, "internal error; the service's log has the cause");
    });
  };
}
