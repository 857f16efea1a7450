import { isDeployed } from "../platform.ts";
import { examineDeployment } from "./deployed.ts";
import { checkCertificates, checkFolderSettings } from "./files.ts";
import type { Finding } from "./finding.ts";
import { examineHome } from "./local.ts";

/** Causes come before their consequences. Nothing is mended. */
export async function examine(): Promise<Finding[]> {
  const here = [...checkCertificates(), ...checkFolderSettings()];
  return [...here, ...(await (isDeployed() ? examineDeployment() : examineHome()))];
}
