import type { Role } from "@inverta/api/access/v1/access";
import type { Right } from "@inverta/api/access/v1/right";
import { InvalidArgumentError } from "commander";
import { wholeNumber } from "../../options.ts";

/** The API's own enum would load protobuf at the start of every command. */
const rights = {
  read: 2 satisfies typeof Right.READ,
  hold: 3 satisfies typeof Right.HOLD,
  update: 4 satisfies typeof Right.UPDATE,
  operate: 5 satisfies typeof Right.OPERATE,
  administer: 6 satisfies typeof Right.ADMINISTER,
} as const;

export interface Grant {
  right: Right;
  database: number;
  file: number;
}

export const grantHelp = `
A grant is RIGHTS, RIGHTS:DB or RIGHTS:DB/FILES, with commas between rights and between files:
  read:1/11,12          files 11 and 12 of database 1
  read,hold,update:2    all files of database 2
  read                  all files of all databases
  operate               the queues, reports and operator commands, but no records
  administer            everything`;

/** For a variadic argument. */
export function parseGrants(text: string, earlier: Grant[] = []): Grant[] {
  const [, names, database, files] = /^([a-z,]+)(?::(\d+)(?:\/([\d,]+))?)?$/.exec(text.toLowerCase()) ?? [];
  if (!names) throw new InvalidArgumentError("It must be such as read, read:1 or read,hold,update:1/11,12.");
  const grants = names.split(",").flatMap((name) => {
    if (!Object.hasOwn(rights, name))
      throw new InvalidArgumentError(`The rights are ${Object.keys(rights).join(", ")}.`);
    return (files?.split(",").map(wholeNumber(1, 32_000)) ?? [0]).map((file) => ({
      right: rights[name as keyof typeof rights],
      database: database ? wholeNumber(1, 65_535)(database) : 0,
      file,
    }));
  });
  return [...earlier, ...grants];
}

function nameOf(right: Right): string {
  return Object.entries(rights).find(([, value]) => value === right)?.[0] ?? String(right);
}

/** As `parseGrants` reads them, with the rights on one place together. */
export function grantsText(grants: readonly Grant[]): string {
  const byPlace = Map.groupBy(grants, ({ database, file }) =>
    database ? `:${database}${file ? `/${file}` : ""}` : "",
  );
  return [...byPlace]
    .map(([place, own]) => own.map(({ right }) => nameOf(right)).join(",") + place)
    .join(" ");
}

export function roleJson({ name, builtIn, grants }: Role): object {
  return {
    name,
    builtIn,
    grants: grants.map(({ right, database, file }) => ({
      right: nameOf(right),
      db: database || null,
      file: file || null,
    })),
  };
}
