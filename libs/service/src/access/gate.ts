import type { DescMethod } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Logger } from "../log.ts";
import { Auditor } from "./auditor.ts";
import { requireRight } from "./caller.ts";
import type { Credentials } from "./credentials.ts";
import { Identities } from "./identities.ts";
import type { Identity } from "./identity.ts";
import { methodNameOf, rightOf } from "./method-rules.ts";

type Options = ConstructorParameters<typeof Identities>[0] & ConstructorParameters<typeof Auditor>[0];

/** What every listener of a service asks before it lets a call in. */
export class Gate {
  readonly identities: Identities;
  readonly auditor: Auditor;

  constructor(options: Options & { log: Logger }) {
    this.identities = new Identities(options);
    this.auditor = new Auditor(options);
  }

  /** Rejects, and audits that, unless the credentials are valid and have the method's right. */
  async admit(method: DescMethod, credentials: Credentials, traceId = ""): Promise<Identity> {
    let identity: Identity | undefined;
    try {
      identity = await this.identities.identify(credentials);
      if (identity.refusal) throw identity.refusal;
      requireRight(identity, rightOf(method));
      return identity;
    } catch (error) {
      const call = { user: identity?.name ?? "", address: credentials.address, method: methodNameOf(method) };
      if (isRefusal(error)) await this.auditor.refused({ ...call, traceId }, error.rawMessage);
      throw error;
    }
  }
}

export function isRefusal(error: unknown): error is ConnectError {
  return (
    error instanceof ConnectError &&
    (error.code === Code.Unauthenticated || error.code === Code.PermissionDenied)
  );
}
