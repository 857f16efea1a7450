import type { Client } from "@connectrpc/connect";
import type { JobService } from "@inverta/api/postprocess/v1/job";
import { openPlatform } from "../platform.ts";

export async function jobClient(): Promise<Client<typeof JobService>> {
  const [{ JobService }, { connectTo }, platform] = await Promise.all([
    import("@inverta/api/postprocess/v1/job"),
    import("@inverta/service/client"),
    openPlatform(),
  ]);
  return connectTo(JobService, platform.address("postprocess"), platform.token);
}
