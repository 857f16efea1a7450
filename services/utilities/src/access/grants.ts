import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Grant as GrantMessage, RoleSchema } from "@inverta/api/access/v1/access";
import { databaseNumberMax, fileNumberMax, type Grant, type Role } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { builtInRoles, grantedRights, isGrantedByFile } from "@inverta/service";

const rightNames = Object.keys(grantedRights) as Grant["right"][];

export function grantOf({ right: wanted, database, file }: GrantMessage): Grant {
  const right = rightNames.find((name) => grantedRights[name] === wanted);
  if (!right) throw new InputError(`a grant's right must be one of ${rightNames.join(", ")}`);
  if ((database || file) && !isGrantedByFile(wanted))
    throw new InputError(`the right to ${right} covers all databases, so it takes no database or file`);
  if (database > databaseNumberMax) throw new InputError(`database numbers end with ${databaseNumberMax}`);
  if (file > fileNumberMax) throw new InputError(`file numbers end with ${fileNumberMax}`);
  if (file && !database) throw new InputError(`a grant on file ${file} needs its database`);
  return { right, ...(database && { database }), ...(file && { file }) };
}

/** Equal for equal grants. */
export function describeGrant({ right, database, file }: Grant): string {
  if (database === undefined)
    return isGrantedByFile(grantedRights[right]) ? `${right} on all databases` : right;
  return `${right} on ${file === undefined ? "all files" : `file ${file}`} of database ${database}`;
}

/** Each once, by database, file and right. */
export function tidied(grants: Grant[]): Grant[] {
  return [...new Map(grants.map((grant) => [describeGrant(grant), grant])).values()].sort(
    (left, right) =>
      (left.database ?? 0) - (right.database ?? 0) ||
      (left.file ?? 0) - (right.file ?? 0) ||
      grantedRights[left.right] - grantedRights[right.right],
  );
}

export function roleMessage(role: Role): MessageInitShape<typeof RoleSchema> {
  const grants = role.grants.map((grant) => ({ ...grant, right: grantedRights[grant.right] }));
  return { name: role.name, grants, builtIn: builtInRoles.includes(role) };
}
