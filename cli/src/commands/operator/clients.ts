import type { Client } from "@connectrpc/connect";
import type { ControlService } from "@inverta/api/nucleus/v1/control";
import type { OperatorService } from "@inverta/api/nucleus/v1/operator";
import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { openPlatform } from "../../platform.ts";

export interface Options {
  db: number;
  json: boolean;
}

/** A subcommand with `--db` and `--json`. */
export function order(group: Command, name: string, description: string, isDefault = false): Command {
  return group
    .command(name, { isDefault })
    .description(description)
    .addOption(databaseOption())
    .addOption(jsonOption());
}

export async function operatorOf(db: number): Promise<Client<typeof OperatorService>> {
  const [platform, { connectTo }, api] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/operator"),
  ]);
  return connectTo(api.OperatorService, platform.address("nucleus", db), platform.token);
}

export async function controlOf(db: number): Promise<Client<typeof ControlService>> {
  const [platform, { connectTo }, api] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/control"),
  ]);
  return connectTo(api.ControlService, platform.address("nucleus", db), platform.token);
}
