import type { Client } from "@connectrpc/connect";
import type { RecoveryService } from "@inverta/api/utilities/v1/recovery";
import type { Platform } from "../../platform.ts";

export type RecoveryClient = Client<typeof RecoveryService>;

export async function recoveryOf(platform: Platform): Promise<RecoveryClient> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/utilities/v1/recovery"),
  ]);
  return connectTo(api.RecoveryService, platform.address("utilities"), platform.token);
}
