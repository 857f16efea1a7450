import { AccessService } from "@inverta/api/access/v1/access";
import { AuditService } from "@inverta/api/access/v1/audit";
import { type Routes, sleep } from "@inverta/service";
import type { Parts } from "../parts.ts";
import { auditHandlers } from "./audit.ts";
import { roleHandlers } from "./roles.ts";
import { tokenHandlers } from "./tokens.ts";

const housekeepingMs = 3_600_000;

export function accessRoutes({ catalog: { access }, service }: Parts): Routes {
  service.loop("audit retention", async (signal) => {
    for (;;) {
      await access.audit.removeExpired();
      await sleep(housekeepingMs, signal);
    }
  });
  return (router) =>
    router
      .service(AccessService, { ...tokenHandlers(access), ...roleHandlers(access) })
      .service(AuditService, auditHandlers(access.audit));
}
