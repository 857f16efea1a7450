import type { DescService } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import { openPlatform } from "./platform.ts";

/** One of the gateway's management APIs. */
export async function connectGateway<Service extends DescService>(
  service: Service,
): Promise<Client<Service>> {
  const [platform, { connectTo }] = await Promise.all([openPlatform(), import("@inverta/service/client")]);
  return connectTo(service, platform.address("gateway"), platform.token);
}
