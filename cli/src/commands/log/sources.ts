import type { Client } from "@connectrpc/connect";
import type { PlogService } from "@inverta/api/plog/v1/plog";
import type { LogCopy } from "@inverta/plog/offline";
import { Option } from "commander";
import { openPlatform } from "../../platform.ts";

export interface LogOptions {
  db: number;
  json: boolean;
}

export async function connectPlog(): Promise<Client<typeof PlogService>> {
  const [platform, { connectTo }, api] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/plog/v1/plog"),
  ]);
  return connectTo(api.PlogService, platform.address("plog"), platform.token);
}

/** Gives `copy?: string`. */
export function copyOption(): Option {
  return new Option("--copy <folder>", 'read what "log copy" wrote, with no server').conflicts("db");
}

export async function openCopy(folder: string): Promise<LogCopy> {
  return (await import("@inverta/plog/offline")).LogCopy.open(folder);
}
