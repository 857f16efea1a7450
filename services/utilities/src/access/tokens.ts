import type { MessageInitShape } from "@bufbuild/protobuf";
import { type Timestamp, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { AccessService, TokenSchema } from "@inverta/api/access/v1/access";
import type { Access, Token } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { admittedKey, callerOf, generateToken, hashToken } from "@inverta/service";
import { checkName, dateOf } from "./checks.ts";
import { roleMessage } from "./grants.ts";
import { allRoles, noRole } from "./roles.ts";

/** Every service keeps them all in memory. */
const tokensMax = 10_000;
const rolesPerTokenMax = 32;
const reservedNames = ["platform", "anonymous", "nobody"];

type Handlers = Pick<
  ServiceImpl<typeof AccessService>,
  "createToken" | "listTokens" | "changeToken" | "revokeToken" | "getCaller"
>;

export function tokenHandlers(access: Access): Handlers {
  return {
    createToken: ({ name, roles, expireTime, certificateName }, context) =>
      access.change(async (inside) => {
        checkName(name, "token");
        if (reservedNames.includes(name)) throw new InputError(`the name ${name} is reserved`);
        if (!/^\P{Cc}{0,255}$/u.test(certificateName))
          throw new InputError("a certificate's name has up to 255 characters, and no control characters");
        const others = await inside.tokens();
        if (others.length >= tokensMax)
          throw new ConnectError(`there are ${tokensMax} tokens; revoke some first`, Code.ResourceExhausted);
        const secret = certificateName ? "" : generateToken();
        const token = await inside.createToken({
          name,
          hash: secret ? hashToken(secret) : null,
          certificateName: certificateName || null,
          roles: await checkedRoles(inside, roles),
          createdBy: callerOf(context).name,
          expiresAt: expireTime ? expiryOf(expireTime) : null,
        });
        if (token) return { token: tokenMessage(token), secret };
        const rival = others.find(
          (other) => other.name !== name && other.certificateName === certificateName,
        );
        const message = rival
          ? `the token ${rival.name} has that certificate`
          : `there is a token ${name} already`;
        throw new ConnectError(message, Code.AlreadyExists);
      }),

    listTokens: async ({ withRevoked }) => ({
      tokens: (await access.tokens({ withRevoked })).map(tokenMessage),
    }),

    changeToken: ({ name, roles, expiry }) =>
      access.change(async (inside) => {
        const changes: Changes = {};
        if (roles.length > 0) changes.roles = await checkedRoles(inside, roles);
        if (expiry.case === "expireTime") changes.expiresAt = expiryOf(expiry.value);
        else if (expiry.value) changes.expiresAt = null;
        if (Object.keys(changes).length === 0) throw new InputError("give new roles or a new expiry");
        return { token: tokenMessage(await update(inside, name, changes)) };
      }),

    async revokeToken({ name }) {
      await access.change((inside) => update(inside, name, { revokedAt: new Date() }));
      return {};
    },

    getCaller: (_, context) => ({
      name: callerOf(context).name,
      roles: context.values.get(admittedKey)?.identity.roles.map(roleMessage),
    }),
  };
}

type Changes = Parameters<Access["updateToken"]>[1];

async function update(access: Access, name: string, changes: Changes): Promise<Token> {
  checkName(name, "token");
  const token = await access.updateToken(name, changes);
  if (!token) throw new ConnectError(`there is no token ${name}, or it is revoked`, Code.NotFound);
  return token;
}

async function checkedRoles(access: Access, given: string[]): Promise<string[]> {
  const names = new Set(given);
  if (names.size === 0 || names.size > rolesPerTokenMax)
    throw new InputError(`a token has 1 to ${rolesPerTokenMax} roles`);
  const [unknown] = names.difference(new Set((await allRoles(access)).map(({ name }) => name)));
  if (unknown !== undefined) throw noRole(unknown);
  return [...names];
}

function expiryOf(time: Timestamp): Date {
  const date = dateOf(time);
  if (date.getTime() <= Date.now()) throw new InputError(`the expiry ${date.toISOString()} has passed`);
  return date;
}

function tokenMessage(token: Token): MessageInitShape<typeof TokenSchema> {
  const { name, roles, certificateName, createdAt, createdBy, expiresAt, revokedAt } = token;
  return {
    name,
    roles,
    certificateName: certificateName ?? "",
    createTime: timestampFromDate(createdAt),
    creator: createdBy,
    expireTime: expiresAt ? timestampFromDate(expiresAt) : undefined,
    revokeTime: revokedAt ? timestampFromDate(revokedAt) : undefined,
  };
}
