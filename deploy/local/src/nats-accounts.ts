import { join } from "node:path";
import { consumerRelayPrefix, readersAccount } from "@inverta/events/names";
import { keptSecret } from "./secrets.ts";

export const platformUser = "inverta";
const systemUser = "inverta-system";

export interface Callout {
  /** The public key of the seed with which cdc signs its answers. */
  issuer: string;
  systemPassword: string;
}

/** What readers may ask of the platform's account. Their own permissions narrow it to their subscriptions. */
const sharedSubjects = [
  "$JS.API.INFO",
  "$JS.API.STREAM.INFO.*",
  "$JS.API.STREAM.MSG.GET.*",
  "$JS.API.CONSUMER.INFO.*.*",
  "$JS.API.CONSUMER.DELETE.*.*",
  "$JS.API.CONSUMER.MSG.NEXT.*.*",
  "$JS.ACK.>",
  "inverta.bookmarks.*.*",
];

/**
 * Readers have an account of their own, because NATS checks no permission on a request's reply subject. In
 * the platform's account, a reader could have its replies sent into any stream.
 */
export function accountLines(password: string, { issuer, systemPassword }: Callout): string[] {
  const relayed = `${consumerRelayPrefix}.>`;
  const imported = (subject: string, to = subject): string =>
    `      { service: { account: INVERTA, subject: "${subject}" }, to: "${to}" }`;
  return [
    "accounts {",
    "  INVERTA {",
    "    jetstream: enabled",
    `    users: [{ user: "${platformUser}", password: "${password}" }]`,
    "    exports: [",
    ...[...sharedSubjects, relayed].map((subject) => {
      const replies = subject.includes("MSG.NEXT") ? ", response_type: stream" : "";
      return `      { service: "${subject}"${replies} }`;
    }),
    "    ]",
    "  }",
    `  ${readersAccount} {`,
    "    imports: [",
    ...sharedSubjects.map((subject) => imported(subject)),
    imported(relayed, "$JS.API.CONSUMER.CREATE.>"),
    "    ]",
    "  }",
    `  SYS { users: [{ user: "${systemUser}", password: "${systemPassword}" }] }`,
    "}",
    "system_account: SYS",
    "authorization {",
    "  timeout: 10",
    `  auth_callout { issuer: "${issuer}", account: SYS, auth_users: ["${platformUser}", "${systemUser}"] }`,
    "}",
  ];
}

/** The callout's secrets, made the first time, and the settings that give them to cdc once NATS has a URL. */
export async function keptCallout(
  home: string,
): Promise<Callout & { settingsFor(url: string): NodeJS.ProcessEnv }> {
  const { newAccountSeed, publicKeyOf } = await import("./nats-keys.ts");
  const seed = keptSecret(join(home, "secrets", "nats-issuer-seed"), newAccountSeed);
  const systemPassword = keptSecret(join(home, "secrets", "nats-system-password"));
  return {
    issuer: publicKeyOf(seed),
    systemPassword,
    settingsFor: (url) => ({
      INVERTA_NATS_SYSTEM_URL: url.replace(/(?<=\/\/).*@/, `${systemUser}:${systemPassword}@`),
      INVERTA_NATS_ISSUER_SEED: seed,
    }),
  };
}
