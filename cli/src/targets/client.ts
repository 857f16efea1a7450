import type { Client } from "@connectrpc/connect";
import type { Target, TargetService } from "@inverta/api/cdc/v1/target";
import { openPlatform } from "../platform.ts";

export type TargetClient = Client<typeof TargetService>;

export interface TargetOptions {
  /** 0: any. */
  db: number;
  json: boolean;
}

export async function connect(): Promise<TargetClient> {
  const platform = await openPlatform();
  const { connectTo } = await import("@inverta/service/client");
  const { TargetService } = await import("@inverta/api/cdc/v1/target");
  return connectTo(TargetService, platform.address("cdc"), platform.token);
}

export async function find(
  name: string,
  database: number,
): Promise<{ client: TargetClient; target: Target }> {
  const client = await connect();
  const target = (await client.listTargets({ database })).targets.find((each) => each.name === name);
  if (target) return { client, target };
  const place = database === 0 ? "" : ` in database ${database}`;
  throw new Error(`there is no target ${name}${place} (see "inverta cdc target list")`);
}
