// The folders and certificates on this machine.
import { X509Certificate } from "node:crypto";
import { accessSync, constants, existsSync, readFileSync, statfsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describeFailure } from "../failure.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

const freeBytesMin = 2 ** 30;
const dayMs = 86_400_000;
const renewalDays = 14;

/** A folder that is missing will be created, so the nearest that is there stands for it. */
export function checkFolder(setting: string, path: string): Finding {
  let found = resolve(path);
  while (!existsSync(found)) found = dirname(found);
  if (!statSync(found).isDirectory())
    return problem(setting, `${found} is not a folder`, `Remove it, or correct ${setting}.`);
  try {
    accessSync(found, constants.W_OK | constants.X_OK);
  } catch (error) {
    return problem(
      setting,
      describeFailure(error),
      `Let user ${process.getuid?.()} write there, or mount a volume.`,
    );
  }
  const { bavail, bsize } = statfsSync(found);
  const text = `${path} has ${Math.floor((bavail * bsize) / 2 ** 20)} MiB free`;
  if (bavail * bsize >= freeBytesMin) return ok(setting, text);
  return (bavail ? warning : problem)(
    setting,
    text,
    'Make room. "inverta log retention" bounds the archive.',
  );
}

export function checkFolderSettings(): Finding[] {
  return ["ARCHIVE", "SAVE", "OUTPUT", "WORK"].flatMap((kind) => {
    const path = process.env[`INVERTA_${kind}_FOLDER`]?.trim();
    return path ? checkFolder(`INVERTA_${kind}_FOLDER`, path) : [];
  });
}

export function checkCertificates(): Finding[] {
  return ["INVERTA_TLS_CERTIFICATE", "INVERTA_TLS_CLIENT_CERTIFICATE", "INVERTA_TLS_CA"].flatMap(
    (setting) => {
      const path = process.env[setting]?.trim();
      return path ? checkCertificate(setting, path) : [];
    },
  );
}

function checkCertificate(setting: string, path: string): Finding {
  let end: Date;
  try {
    end = new X509Certificate(readFileSync(path)).validToDate;
  } catch {
    return problem(setting, "it names no certificate that can be read", "Give the path of a PEM file.");
  }
  const [days, day] = [(end.getTime() - Date.now()) / dayMs, end.toISOString().slice(0, 10)];
  const remedy = "Renew it, and restart the services.";
  if (days < 0) return problem(setting, `the certificate expired on ${day}`, remedy);
  const text = `the certificate is valid until ${day}`;
  return days < renewalDays ? warning(setting, text, remedy) : ok(setting, text);
}
