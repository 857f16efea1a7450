import { VerifyService } from "@inverta/api/utilities/v1/verify";
import { callerOf, type Routes } from "@inverta/service";
import type { Parts } from "../../parts.ts";
import { planVerify } from "./plan.ts";
import { verify } from "./verify.ts";

export function verifyRoutes(parts: Parts): Routes {
  const { catalog, jobs } = parts;
  return (router) =>
    router.service(VerifyService, {
      async verify(request, context) {
        const plan = await planVerify(catalog, request);
        const files = request.files.length > 0 ? plan.files.map(({ file }) => file) : [];
        const job = { database: plan.database, files, user: callerOf(context).name };
        return { job: await jobs.start({ kind: "verify", ...job }, (job) => verify(parts, plan, job)) };
      },
    });
}
