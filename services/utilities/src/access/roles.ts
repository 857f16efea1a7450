import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { AccessService } from "@inverta/api/access/v1/access";
import type { Access, Grant, Role } from "@inverta/catalog";
import { InputError, quoteInput } from "@inverta/encoding";
import { builtInRoles } from "@inverta/service";
import { checkName } from "./checks.ts";
import { describeGrant, grantOf, roleMessage, tidied } from "./grants.ts";

const rolesMax = 1000;
const grantsMax = 1000;
const holdersShownMax = 10;

type Handlers = Pick<
  ServiceImpl<typeof AccessService>,
  "createRole" | "listRoles" | "changeRole" | "deleteRole"
>;

export function roleHandlers(access: Access): Handlers {
  return {
    createRole: ({ name, grants }) =>
      access.change(async (inside) => {
        checkName(name, "role");
        const roles = await allRoles(inside);
        if (roles.some((role) => role.name === name))
          throw new ConnectError(`there is a role ${name} already`, Code.AlreadyExists);
        if (roles.length >= rolesMax)
          throw new ConnectError(`there are ${rolesMax} roles, which is the limit`, Code.ResourceExhausted);
        return { role: roleMessage(await save(inside, name, grants.map(grantOf))) };
      }),

    listRoles: async () => ({ roles: (await allRoles(access)).map(roleMessage) }),

    changeRole: ({ name, add, remove }) =>
      access.change(async (inside) => {
        const { grants } = await definedRole(inside, name);
        const removed = new Set(remove.map(grantOf).map(describeGrant));
        // Success would suggest that the right is gone, while a wider grant may still give it.
        const [stranger] = removed.difference(new Set(grants.map(describeGrant)));
        if (stranger) throw new InputError(`the role ${name} has no grant of exactly "${stranger}"`);
        const kept = grants.filter((grant) => !removed.has(describeGrant(grant)));
        return { role: roleMessage(await save(inside, name, [...kept, ...add.map(grantOf)])) };
      }),

    deleteRole: ({ name }) =>
      access.change(async (inside) => {
        await definedRole(inside, name);
        const holders = (await inside.tokens()).filter(({ roles }) => roles.includes(name));
        if (holders.length > 0) {
          const shown = holders.slice(0, holdersShownMax).map((token) => token.name);
          const message = `tokens still have the role ${name}, such as: ${shown.join(", ")}`;
          throw new ConnectError(message, Code.FailedPrecondition);
        }
        await inside.deleteRole(name);
        return {};
      }),
  };
}

export async function allRoles(access: Access): Promise<Role[]> {
  return [...builtInRoles, ...(await access.roles())];
}

export function noRole(name: string): ConnectError {
  return new ConnectError(`there is no role ${quoteInput(name)}`, Code.NotFound);
}

async function definedRole(access: Access, name: string): Promise<Role> {
  const role = (await allRoles(access)).find((each) => each.name === name);
  if (!role) throw noRole(name);
  if (builtInRoles.includes(role))
    throw new ConnectError(`the role ${name} is built in`, Code.FailedPrecondition);
  return role;
}

async function save(access: Access, name: string, grants: Grant[]): Promise<Role> {
  const role = { name, grants: tidied(grants) };
  if (role.grants.length > grantsMax) throw new InputError(`a role can have ${grantsMax} grants`);
  await access.saveRole(role);
  return role;
}
