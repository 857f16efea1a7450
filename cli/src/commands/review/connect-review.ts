import type { DescService } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import { openPlatform } from "../../platform.ts";

/** A client for one of the review service's APIs. */
export async function connectReview<Service extends DescService>(service: Service): Promise<Client<Service>> {
  const platform = await openPlatform();
  const { connectTo } = await import("@inverta/service/client");
  return connectTo(service, platform.address("review"), platform.token);
}
