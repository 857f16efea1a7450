import type { GetCallerResponse } from "@inverta/api/access/v1/access";
import { Right } from "@inverta/api/access/v1/right";
import { useDatabase } from "../shell/address.ts";
import { api } from "./clients.ts";
import { type Read, useRead } from "./reading.ts";

export type RightName = "read" | "update" | "operate" | "administer";

const rights = {
  read: Right.READ,
  update: Right.UPDATE,
  operate: Right.OPERATE,
  administer: Right.ADMINISTER,
};

export function useCaller(): Read<GetCallerResponse> {
  return useRead(["caller"], (options) => api.access.getCaller({}, options), { everyMs: 30_000 });
}

/** Only spares users a refusal: the services decide. So while the roles are unknown, all is offered. */
export function useMay(name: RightName | undefined, file?: number): boolean {
  const database = useDatabase();
  const roles = useCaller().data?.roles;
  if (!name || !roles) return true;
  return roles
    .flatMap(({ grants }) => grants)
    .some(
      (grant) =>
        grant.right === Right.ADMINISTER ||
        (grant.right === rights[name] &&
          [0, database].includes(grant.database) &&
          (!file || [0, file].includes(grant.file))),
    );
}
