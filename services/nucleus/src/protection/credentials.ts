import type { Password } from "@inverta/api/nucleus/v1/protection";
import { Response, ResponseError } from "@inverta/call";
import { CipherKey } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { SecretChecks } from "./secret-checks.ts";

/** What a call's additions 3 and 4 have turned out to be. */
export interface Credentials {
  password: Password | undefined;
  /** For the call's own file, with the check that it passed. */
  cipher: { key: CipherKey; check: string } | undefined;
}

const cipherChecks = new SecretChecks<{ key: CipherKey | undefined }>();

/** Sets the call's credentials. Returns a promise if one is new, and has to be hashed. */
export function findCredentials(context: CallContext): Promise<void> | undefined {
  const { call, nucleus } = context;
  if (!call.additions3 && !call.additions4) return undefined;
  const { passwords, files } = nucleus;
  const password = call.additions3 && !passwords.isEmpty ? passwords.find(call.additions3) : undefined;
  // S9 has a command ID there.
  const code = call.command === "S9" ? "" : call.additions4;
  const check = (code && files.get(context.fileNumber)?.parameters.cipherCheck) || "";
  const outcome = check
    ? cipherChecks.outcomeOf(check, code, async () => ({ key: await CipherKey.of(code, check) }))
    : undefined;
  const accept = (found: Password | undefined, key: CipherKey | undefined): undefined => {
    if (check && !key)
      throw new ResponseError(Response.securityViolation, `this is not the cipher code of file ${call.file}`);
    context.credentials = { password: found, cipher: key && { key, check } };
  };
  if (!(password instanceof Promise || outcome instanceof Promise)) return accept(password, outcome?.key);
  return Promise.all([password, outcome]).then(([found, checked]) => accept(found, checked?.key));
}
