import type { Client } from "@connectrpc/connect";
import type { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { Platform } from "./platform.ts";

export async function nucleusOf(platform: Platform, db: number): Promise<Client<typeof NucleusService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/nucleus"),
  ]);
  return connectTo(api.NucleusService, platform.address("nucleus", db), platform.token);
}
