import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { RetentionPolicy as PolicyMessage, RetentionPolicySchema } from "@inverta/api/plog/v1/retention";
import type { RetentionPolicy } from "@inverta/catalog";

export function policyToMessage(policy: RetentionPolicy): MessageInitShape<typeof RetentionPolicySchema> {
  const limit = (value: number | null): bigint | undefined => (value === null ? undefined : BigInt(value));
  return {
    keepSeconds: limit(policy.keepSeconds),
    keepBytes: limit(policy.keepBytes),
    capSeconds: limit(policy.capSeconds),
    capBytes: limit(policy.capBytes),
  };
}

export function policyFromMessage(message: PolicyMessage | undefined): RetentionPolicy {
  const [keepSeconds, capSeconds] = checked("seconds", message?.keepSeconds, message?.capSeconds);
  const [keepBytes, capBytes] = checked("bytes", message?.keepBytes, message?.capBytes);
  return { keepSeconds, keepBytes, capSeconds, capBytes };
}

function checked(
  unit: string,
  keep: bigint | undefined,
  cap: bigint | undefined,
): [number | null, number | null] {
  // Elsewhere 0 often means "no limit"; here it would delete everything.
  const limit = (value: bigint | undefined): number | null => {
    if (value === undefined) return null;
    if (value >= 1n && value <= Number.MAX_SAFE_INTEGER) return Number(value);
    throw new ConnectError(
      `a limit must be 1 to ${Number.MAX_SAFE_INTEGER} ${unit}, not ${value}`,
      Code.InvalidArgument,
    );
  };
  const limits: [number | null, number | null] = [limit(keep), limit(cap)];
  if (keep === undefined || cap === undefined || keep <= cap) return limits;
  throw new ConnectError(
    `the cap, ${cap} ${unit}, is below what is to be kept, ${keep}`,
    Code.InvalidArgument,
  );
}
