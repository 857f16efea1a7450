import { Code, ConnectError } from "@connectrpc/connect";
import type { FileParameters } from "@inverta/catalog";
import { CipherKey, type FileLayout, RecordCipher } from "@inverta/record";

/** Undefined for a file that is not ciphered. */
export async function cipherOf(
  file: number,
  {
    layout,
    parameters: { cipherCheck, cipherField = "" },
  }: { layout: FileLayout; parameters: FileParameters },
  code: string,
): Promise<RecordCipher | undefined> {
  if (!cipherCheck) return undefined;
  if (!code)
    throw new ConnectError(`file ${file} is ciphered, and needs its cipher code`, Code.InvalidArgument);
  const key = await CipherKey.of(code, cipherCheck);
  if (!key) throw new ConnectError(`this is not the cipher code of file ${file}`, Code.PermissionDenied);
  return new RecordCipher(layout, cipherField, key);
}
