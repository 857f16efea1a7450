import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { Code, ConnectError } from "@connectrpc/connect";
import { urlWithoutSecrets } from "./postgres/connection.ts";

const CIPHER = "aes-256-gcm";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const MARK = "#sealed-1:";

/**
 * Keeps targets' passwords out of the catalog and its backups. A stored URL is the part that may be shown,
 * and then the whole URL, encrypted. The first authenticates the second, so neither can be swapped.
 */
export class SealedUrls {
  readonly #key: Buffer;

  constructor(secret: string) {
    this.#key = Buffer.from(hkdfSync("sha256", secret, "", "inverta target URLs", 32));
  }

  seal(url: string): string {
    const shown = urlWithoutSecrets(url);
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#key, nonce).setAAD(Buffer.from(shown));
    const sealed = Buffer.concat([nonce, cipher.update(url, "utf8"), cipher.final(), cipher.getAuthTag()]);
    return shown + MARK + sealed.toString("base64url");
  }

  open(stored: string): string {
    const [shown = "", text = ""] = stored.split(MARK);
    const sealed = Buffer.from(text, "base64url");
    try {
      const decipher = createDecipheriv(CIPHER, this.#key, sealed.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(shown)).setAuthTag(sealed.subarray(-TAG_BYTES));
      return Buffer.concat([
        decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)),
        decipher.final(),
      ]).toString();
    } catch {
      throw new ConnectError(
        "the target's URL cannot be decrypted with this INVERTA_SECRET_KEY; give the target its URL again",
        Code.FailedPrecondition,
      );
    }
  }
}
