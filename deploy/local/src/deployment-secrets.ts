import { generateSecret } from "./secrets.ts";

/** New values for the variables that the compose file and the Kubernetes secret take. */
export async function deploymentSecrets(): Promise<Record<string, string>> {
  const { newAccountSeed, publicKeyOf } = await import("./nats-keys.ts");
  const seed = newAccountSeed();
  // NATS parses a variable's value, and takes one that starts with a digit for a number.
  const password = (): string => `p${generateSecret()}`;
  return {
    INVERTA_TOKEN: generateSecret(),
    INVERTA_SECRET_KEY: generateSecret(),
    INVERTA_NATS_ISSUER_SEED: seed,
    NATS_ISSUER: publicKeyOf(seed),
    NATS_PASSWORD: password(),
    NATS_SYSTEM_PASSWORD: password(),
    POSTGRES_PASSWORD: password(),
    POSTGRES_ADMIN_PASSWORD: password(),
    GRAFANA_PASSWORD: password(),
  };
}
