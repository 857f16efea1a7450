import type { Client } from "@connectrpc/connect";
import { GatewayService } from "@inverta/api/gateway/v1/gateway";
import { connectTo } from "@inverta/service/client";
import { freePort, startService, type TestNucleus, type TestService } from "../support/index.ts";

export interface TestGateway {
  service: TestService;
  /** host:port for ADATCP to database 1. */
  adatcp: string;
  management: Client<typeof GatewayService>;
}

export async function startGateway(
  { postgresUrl }: Pick<TestNucleus, "postgresUrl">,
  env: NodeJS.ProcessEnv = {},
): Promise<TestGateway> {
  const adatcp = `127.0.0.1:${await freePort()}`;
  const service = await startService("gateway", {
    INVERTA_POSTGRES_URL: postgresUrl,
    INVERTA_ADATCP_LISTEN: adatcp,
    ...env,
  });
  return { service, adatcp, management: connectTo(GatewayService, service.address, service.token) };
}
