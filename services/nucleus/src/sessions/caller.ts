import { create, toBinary } from "@bufbuild/protobuf";
import type { ClientNames } from "@inverta/api/call/v1/direct_call";
import { CallerSchema } from "@inverta/api/review/v1/command_log";
import type { Session } from "./session.ts";

/** A session under the names that it had at some moment. It gets a successor whenever one of them changes. */
export class Caller {
  readonly session: number;
  readonly userId: string;
  readonly securityUser: string;
  readonly securityGroup: string;
  readonly routed: boolean;
  readonly names: ClientNames;
  #bytes: Uint8Array | undefined;

  constructor(session: Session) {
    this.session = session.number;
    this.userId = session.profile?.userId ?? "";
    this.securityUser = session.securityUser;
    this.securityGroup = session.securityGroup;
    this.routed = session.routed;
    this.names = session.names;
  }

  /** As the command log has it. */
  get bytes(): Uint8Array {
    const { session, userId, securityUser, securityGroup, routed, names } = this;
    this.#bytes ??= toBinary(
      CallerSchema,
      create(CallerSchema, { session, userId, securityUser, securityGroup, routed, names }),
    );
    return this.#bytes;
  }

  describes(session: Session): boolean {
    return (
      this.names === session.names &&
      this.userId === (session.profile?.userId ?? "") &&
      this.securityUser === session.securityUser &&
      this.securityGroup === session.securityGroup &&
      this.routed === session.routed
    );
  }
}
