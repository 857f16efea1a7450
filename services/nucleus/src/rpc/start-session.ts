import { ResponseError } from "@inverta/call";
import type { Identity } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import type { Client } from "../sessions/clients.ts";
import type { Session } from "../sessions/session.ts";

/** A new session that belongs to the token, or the response if there is no room for one. */
export function startSession(nucleus: Nucleus, identity: Identity, client: Client): Session | ResponseError {
  const session = nucleus.users.add(client);
  if (session instanceof ResponseError) return session;
  session.rights = identity;
  session.securityUser = identity.name;
  session.securityGroup = identity.roles[0]?.name ?? "";
  return session;
}
