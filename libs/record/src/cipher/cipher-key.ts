import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  randomBytes,
  scrypt,
  timingSafeEqual,
} from "node:crypto";
import { type ByteString, fromByteString } from "@inverta/encoding";

const scheme = "scrypt-15-8-1";
const cost = { N: 2 ** 15, r: 8, p: 1, maxmem: 64 * 1024 * 1024 };
const keyBytes = 32;
const saltBytes = 16;
/** The first half picks a key for one record, so that nonces cannot repeat however many are written. */
const randomPartBytes = 24;
const tagBytes = 16;

/** Slow on purpose, since cipher codes and passwords are short. */
export function stretchSecret(secret: ByteString, salt: Uint8Array, bytes = keyBytes): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(fromByteString(secret), salt, bytes, cost, (error, key) => (error ? reject(error) : resolve(key))),
  );
}

/** The key of one ciphered file. It follows from the cipher code, and is never stored. */
export class CipherKey {
  readonly #key: Buffer;

  private constructor(key: Buffer) {
    this.#key = key;
  }

  /** What a file keeps in order to know its code again. */
  static async newCheck(code: ByteString): Promise<string> {
    const salt = randomBytes(saltBytes);
    const proof = (await stretchSecret(code, salt, 2 * keyBytes)).subarray(keyBytes);
    return [scheme, salt.toString("base64url"), proof.toString("base64url")].join("$");
  }

  /** Undefined if this is not the file's code. */
  static async of(code: ByteString, check: string): Promise<CipherKey | undefined> {
    const [name, salt = "", proof = ""] = check.split("$");
    const expected = Buffer.from(proof, "base64url");
    if (name !== scheme || expected.length !== keyBytes)
      throw new Error("the file was ciphered in a way that this version of Inverta does not know");
    const stretched = await stretchSecret(code, Buffer.from(salt, "base64url"), 2 * keyBytes);
    return timingSafeEqual(stretched.subarray(keyBytes), expected)
      ? new CipherKey(stretched.subarray(0, keyBytes))
      : undefined;
  }

  /** AES-256-GCM: the random part, the text, the tag. */
  encrypt(plain: Uint8Array): Buffer {
    const random = randomBytes(randomPartBytes);
    const cipher = createCipheriv("aes-256-gcm", ...this.#keyAndNonce(random));
    return Buffer.concat([random, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  }

  /** Undefined if a single bit differs from what `encrypt` gave. */
  decrypt(sealed: Buffer): Buffer | undefined {
    if (sealed.length < randomPartBytes + tagBytes) return undefined;
    const decipher = createDecipheriv(
      "aes-256-gcm",
      ...this.#keyAndNonce(sealed.subarray(0, randomPartBytes)),
    );
    decipher.setAuthTag(sealed.subarray(-tagBytes));
    const plain = decipher.update(sealed.subarray(randomPartBytes, -tagBytes));
    try {
      decipher.final();
      return plain;
    } catch {
      return undefined;
    }
  }

  #keyAndNonce(random: Buffer): [Buffer, Buffer] {
    const half = randomPartBytes / 2;
    return [createHmac("sha256", this.#key).update(random.subarray(0, half)).digest(), random.subarray(half)];
  }
}
