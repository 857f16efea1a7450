import { randomInt } from "node:crypto";
import type { Client } from "@connectrpc/connect";
import type {
  Password,
  Permission,
  ProtectionService,
  ValueCondition,
} from "@inverta/api/nucleus/v1/protection";
import { type Command, InvalidArgumentError } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { nucleusOf } from "../../nucleus.ts";
import { fileOption, wholeNumber } from "../../options.ts";
import { note, print, printJson, printTable } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { checked, secretIn } from "../../secret.ts";
import { type Options, order } from "../operator/clients.ts";

interface FieldLevels {
  name: string;
  readLevel: number;
  updateLevel: number;
}

interface ProtectOptions extends Options {
  file: number;
  read?: number;
  update?: number;
  field?: FieldLevels[];
  off: boolean;
}

interface PermitOptions extends Options {
  file: number;
  read: number;
  update: number;
  readIf?: string;
  readValues?: string;
  updateIf?: string;
  updateValues?: string;
}

const alphabet = "ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz23456789";

export function register(program: Command): void {
  order(
    program,
    "protect",
    "show or set the levels that passwords need for a file and its fields (ADASCR PROTECT)",
  )
    .addOption(fileOption())
    .option("--read <level>", "for reading the file, from 0 to 15", wholeNumber(0, 15))
    .option("--update <level>", "for updating it", wholeNumber(0, 15))
    .option(
      "--field <name=read/update>",
      "for a field or group, such as AS=5/9; repeat it for several",
      addField,
    )
    .option("--off", "start from no levels at all", false)
    .action(protect);
  const passwords = program
    .command("password")
    .description("the passwords that calls give in additions 3 (ADASCR)");
  order(passwords, "list", "list them with their permissions (PPW)", true).action(list);
  order(passwords, "set", "create a password, or give one a new secret (INSERT, CHANGE)")
    .argument("<name>", "what to call it")
    .option(
      "--secret-file <path>",
      "a file with the secret, or - for standard input; default a generated one",
    )
    .action(set);
  order(passwords, "permit", "say what a password may do in a file (INSERT, SBYVALUE)")
    .argument("<name>", "the password's name")
    .addOption(fileOption())
    .option("--read <level>", "from 0 to 14", wholeNumber(0, 14), 0)
    .option("--update <level>", "from 0 to 14", wholeNumber(0, 14), 0)
    .option("--read-if <search buffer>", 'confine it to records that meet this, such as "AJ,5."')
    .option("--read-values <value buffer>", "the values for that, such as PARIS")
    .option("--update-if <search buffer>", "records must also meet this, before and after a change")
    .option("--update-values <value buffer>", "the values for that")
    .action(permit);
  order(passwords, "revoke", "take a password's permission for a file away")
    .argument("<name>", "the password's name")
    .addOption(fileOption())
    .action((name, options) => replacePermission(name, options, []));
  order(passwords, "delete", "delete a password (DELETE)")
    .argument("<name>", "the password's name")
    .addOption(yesOption())
    .action(remove);
}

function addField(text: string, earlier: FieldLevels[] = []): FieldLevels[] {
  const [, name, read, update] = /^(\w\w)=(\d\d?)\/(\d\d?)$/.exec(text) ?? [];
  if (!name)
    throw new InvalidArgumentError("It must be a field, its read level and its update level, as in AS=5/9.");
  return [...earlier, { name, readLevel: Number(read), updateLevel: Number(update) }];
}

async function protectionOf(db: number): Promise<Client<typeof ProtectionService>> {
  const [platform, { connectTo }, api] = await Promise.all([
    openPlatform(),
    import("@inverta/service/client"),
    import("@inverta/api/nucleus/v1/protection"),
  ]);
  return connectTo(api.ProtectionService, platform.address("nucleus", db), platform.token);
}

async function levelsOf(
  db: number,
  file: number,
): Promise<{ readLevel: number; updateLevel: number; fields: FieldLevels[] }> {
  const { files } = await (await nucleusOf(await openPlatform(), db)).listFiles({});
  const found = files.find(({ definition }) => definition?.file === file);
  if (!found) throw new Error(`database ${db} has no file ${file}`);
  const { readLevel = 0, updateLevel = 0, fields = [] } = found.parameters?.protection ?? {};
  return { readLevel, updateLevel, fields: fields.map(({ $typeName: _, ...levels }) => levels) };
}

async function protect({ db, file, read, update, field = [], off, json }: ProtectOptions): Promise<void> {
  if (off || read !== undefined || update !== undefined || field.length > 0) {
    const old = off ? undefined : await levelsOf(db, file);
    const protection = {
      readLevel: read ?? old?.readLevel,
      updateLevel: update ?? old?.updateLevel,
      fields: [...(old?.fields ?? []), ...field],
    };
    await (await nucleusOf(await openPlatform(), db)).changeFile({
      file,
      change: { kind: { case: "protect", value: protection } },
    });
  }
  const levels = await levelsOf(db, file);
  const { readLevel, updateLevel, fields } = levels;
  if (json) printJson({ db, file, ...levels });
  else if (readLevel + updateLevel + fields.length === 0) print(`File ${file} needs no password.`);
  else
    printTable(
      ["", "READ", "UPDATE"],
      [[`file ${file}`, readLevel, updateLevel], ...fields.map((levels) => Object.values(levels))],
    );
}

function conditionText(condition: ValueCondition | undefined): string {
  return condition
    ? `${condition.searchBuffer} ${JSON.stringify(Buffer.from(condition.valueBuffer).toString("latin1"))}`
    : "";
}

async function list({ db, json }: Options): Promise<void> {
  const passwords = (await (await protectionOf(db)).listPasswords({})).passwords.map(
    ({ name, permissions }) => ({
      name,
      permissions: permissions.map(({ file, readLevel, updateLevel, readCondition, updateCondition }) => ({
        ...{
          file,
          readLevel,
          updateLevel,
          readIf: conditionText(readCondition),
          updateIf: conditionText(updateCondition),
        },
      })),
    }),
  );
  if (json) return printJson({ db, passwords });
  if (passwords.length === 0) return print(`Database ${db} has no passwords.`);
  printTable(
    ["NAME", "FILE", "READ", "UPDATE", "READ IF", "UPDATE IF"],
    passwords.flatMap(({ name, permissions }) =>
      permissions.length > 0
        ? permissions.map((permission) => [name, ...Object.values(permission)])
        : [[name, "", "", "", "", ""]],
    ),
  );
}

async function find(db: number, name: string): Promise<Password | undefined> {
  return (await (await protectionOf(db)).listPasswords({})).passwords.find(
    (password) => password.name === name,
  );
}

async function set(name: string, { db, secretFile, json }: Options & { secretFile?: string }): Promise<void> {
  const generated = secretFile
    ? undefined
    : Array.from({ length: 8 }, () => alphabet[randomInt(alphabet.length)]).join("");
  const secret = generated ?? checked(await secretIn(secretFile ?? "-"), "a password");
  await (await protectionOf(db)).putPassword({ password: (await find(db, name)) ?? { name }, secret });
  if (json) return printJson({ db, name, secret: generated });
  note(`Stored password ${name}${generated ? ". Its secret is shown this once:" : "."}`);
  if (generated) print(generated);
}

function permit(name: string, options: PermitOptions): Promise<void> {
  const { file, read, update, readIf, readValues, updateIf, updateValues } = options;
  const condition = (searchBuffer: string | undefined, values: string | undefined): object | undefined => {
    if (searchBuffer === undefined && values !== undefined)
      throw new UsageError("values need their search buffer");
    if (/[^\0-\xff]/.test(values ?? "")) throw new UsageError("a value buffer is Latin-1 text");
    return searchBuffer === undefined
      ? undefined
      : { searchBuffer, valueBuffer: Buffer.from(values ?? "", "latin1") };
  };
  const conditions = {
    readCondition: condition(readIf, readValues),
    updateCondition: condition(updateIf, updateValues),
  };
  return replacePermission(name, options, [
    { file, readLevel: read, updateLevel: update, ...conditions } as Permission,
  ]);
}

async function replacePermission(
  name: string,
  { db, file, json }: Options & { file: number },
  wanted: Permission[],
): Promise<void> {
  const password = await find(db, name);
  if (!password) throw new Error(`there is no password ${name}; "inverta password set" creates one`);
  const permissions = [...password.permissions.filter((permission) => permission.file !== file), ...wanted];
  await (await protectionOf(db)).putPassword({ password: { name, permissions } });
  if (json) printJson({ db, name, file });
  else print(`Password ${name} has ${wanted.length > 0 ? "its new" : "no"} permission for file ${file}.`);
}

async function remove(name: string, { db, yes, json }: Options & { yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Delete password ${name} of database ${db}?`);
  await (await protectionOf(db)).deletePassword({ name });
  if (json) printJson({ db, name });
  else print(`Deleted password ${name}.`);
}
