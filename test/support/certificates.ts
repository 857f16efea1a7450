import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "selfsigned";
import { temporaryFolder } from "./resources.ts";

export interface TestCertificate {
  cert: string;
  key: string;
  certFile: string;
  keyFile: string;
}

type Options = NonNullable<Parameters<typeof generate>[1]>;

async function make(name: string, options: Options): Promise<TestCertificate> {
  const made = await generate([{ name: "commonName", value: name }], {
    keyType: "ec",
    algorithm: "sha256",
    ...options,
  });
  const folder = temporaryFolder();
  const [certFile, keyFile] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  writeFileSync(certFile, made.cert);
  writeFileSync(keyFile, made.private, { mode: 0o600 });
  return { cert: made.cert, key: made.private, certFile, keyFile };
}

export function makeAuthority(name: string): Promise<TestCertificate> {
  return make(name, {
    extensions: [
      { name: "basicConstraints", cA: true, critical: true },
      { name: "keyUsage", keyCertSign: true, critical: true },
    ],
  });
}

/** It serves a server and a client alike. `host` is a DNS name or an IPv4 address. */
export function makeCertificate(
  { cert, key }: TestCertificate,
  name: string,
  host = `${name}.test`,
): Promise<TestCertificate> {
  const alternative = /^[\d.]+$/.test(host)
    ? ({ type: 7, ip: host } as const)
    : ({ type: 2, value: host } as const);
  return make(name, {
    ca: { cert, key },
    extensions: [
      { name: "extKeyUsage", serverAuth: true, clientAuth: true },
      { name: "subjectAltName", altNames: [alternative] },
    ],
  });
}
