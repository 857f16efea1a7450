import type { DescService, MessageInitShape } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import { AccessService, type GrantSchema } from "@inverta/api/access/v1/access";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { ServiceName } from "@inverta/local";
import { connectTo } from "@inverta/service/client";
import type { TestPlatform } from "../support/index.ts";

export type Grant = MessageInitShape<typeof GrantSchema>;

/** A platform as its administrator uses it. */
export class Administrator {
  readonly access: Client<typeof AccessService>;
  readonly #platform: TestPlatform;

  constructor(platform: TestPlatform) {
    this.#platform = platform;
    this.access = this.client(AccessService, "utilities");
  }

  client<Service extends DescService>(
    service: Service,
    at: ServiceName,
    token = this.#platform.token,
  ): Client<Service> {
    return connectTo(service, this.#platform.service(at).address, token);
  }

  /** A role and a token, both with this name. Returns the secret. */
  async token(name: string, ...grants: Grant[]): Promise<string> {
    await this.access.createRole({ name, grants });
    return (await this.access.createToken({ name, roles: [name] })).secret;
  }

  async defineFiles(...files: number[]): Promise<void> {
    const nucleus = this.client(NucleusService, "nucleus");
    for (const file of files)
      await nucleus.defineFile({ file, name: `FILE-${file}`, fdt: "1,AA,8,A,DE\n1,LB,0,A,LB,NU" });
  }
}
