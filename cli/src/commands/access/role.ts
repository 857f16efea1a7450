import type { Role } from "@inverta/api/access/v1/access";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { jsonOption } from "../../options.ts";
import { note, printJson, printTable } from "../../output.ts";
import { accessClient } from "./access-client.ts";
import { type Grant, grantHelp, grantsText, parseGrants, roleJson } from "./grant-text.ts";

interface Output {
  json: boolean;
}

export function register(program: Command): void {
  const role = program.command("role").description("define the sets of rights that tokens have");
  const withGrants = (name: string, description: string): Command =>
    role
      .command(name)
      .description(description)
      .argument("<name>", "the role")
      .argument("<grants...>", "see below", parseGrants)
      .addOption(jsonOption())
      .addHelpText("after", grantHelp);

  withGrants("create", "define a role").action(async (name: string, grants: Grant[], output: Output) =>
    show(await (await accessClient()).createRole({ name, grants }), output),
  );
  withGrants("grant", "add rights to a role").action(async (name: string, add: Grant[], output: Output) =>
    show(await (await accessClient()).changeRole({ name, add }), output),
  );
  withGrants("revoke", "take rights from a role").action(
    async (name: string, remove: Grant[], output: Output) =>
      show(await (await accessClient()).changeRole({ name, remove }), output),
  );
  role.command("list").description("list the roles with their rights").addOption(jsonOption()).action(list);
  role
    .command("delete")
    .description("delete a role that no token has")
    .argument("<name>", "the role")
    .addOption(yesOption())
    .action(remove);
}

export function printRoles(roles: Role[]): void {
  printTable(
    ["ROLE", "RIGHTS", ""],
    roles.map(({ name, grants, builtIn }) => [name, grantsText(grants), builtIn ? "(built in)" : ""]),
  );
}

function show({ role }: { role?: Role | undefined }, { json }: Output): void {
  if (!role) throw new Error("the service sent no role");
  if (json) printJson(roleJson(role));
  else printRoles([role]);
}

async function list({ json }: Output): Promise<void> {
  const { roles } = await (await accessClient()).listRoles({});
  if (json) printJson({ roles: roles.map(roleJson) });
  else printRoles(roles);
}

async function remove(name: string, { yes }: { yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Delete the role ${name}?`);
  await (await accessClient()).deleteRole({ name });
  note(`The role ${name} is deleted.`);
}
