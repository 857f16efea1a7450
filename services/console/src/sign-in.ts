import { Code, ConnectError } from "@connectrpc/connect";
import { AccessService } from "@inverta/api/access/v1/access";
import { DirectoryService } from "@inverta/api/directory/v1/directory";
import { hashToken, isRefusal, tokenIn } from "@inverta/service";
import { isPass, isValidPass } from "@inverta/service/console-pass";
import { asUser, type Peers } from "./peers.ts";

const CHECK_MS_MAX = 5000;

/** The console has no rights to give: it only hands each user's token on. */
export class SignIn {
  readonly #platformToken: string;
  readonly #peers: Peers;

  constructor(platformToken: string, peers: Peers) {
    this.#platformToken = platformToken;
    this.#peers = peers;
  }

  /** A request without one is never passed on, since under mutual TLS it would count as the console's own. */
  tokenOf(authorization: string | null | undefined): string {
    const token = tokenIn(authorization);
    if (!token || !/^[!-~]+$/.test(token))
      throw new ConnectError("sign in with a token", Code.Unauthenticated);
    if (!isPass(token)) return token;
    if (isValidPass(token, this.#platformToken)) return this.#platformToken;
    throw new ConnectError('the link has expired; "inverta console" prints a new one', Code.Unauthenticated);
  }

  isOwner(token: string): boolean {
    return hashToken(token) === hashToken(this.#platformToken);
  }

  /** For work that the console does itself. Either of two services can vouch, so that one may be down. */
  async verify(token: string): Promise<void> {
    if (this.isOwner(token)) return;
    const peers = this.#peers;
    const options = { ...asUser(token), timeoutMs: CHECK_MS_MAX };
    await Promise.any([
      peers.client(AccessService, peers.service("utilities")).getCaller({}, options),
      peers.client(DirectoryService, await peers.nucleus(1, "managementAddress")).listDatabases({}, options),
    ]).catch(({ errors }: AggregateError) => {
      throw (
        errors.find(isRefusal) ??
        new ConnectError("neither utilities nor a nucleus is there to check the token", Code.Unavailable)
      );
    });
  }
}
