import type { DescService } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import type { AccessService } from "@inverta/api/access/v1/access";
import { InvalidArgumentError } from "commander";
import { openPlatform } from "../../platform.ts";
import { parseAge, parseTime } from "../log/units.ts";

export type Time = ReturnType<typeof parseTime>;

export async function utilitiesClient<Service extends DescService>(
  service: Service,
): Promise<Client<Service>> {
  const [platform, { connectTo }] = await Promise.all([openPlatform(), import("@inverta/service/client")]);
  return connectTo(service, platform.address("utilities"), platform.token);
}

export async function accessClient(): Promise<Client<typeof AccessService>> {
  return utilitiesClient((await import("@inverta/api/access/v1/access")).AccessService);
}

/** A parser for a time, or for a span such as 12h, which counts from now in this direction. */
export function timeOrSpan(direction: "ago" | "ahead"): (text: string) => Time {
  return (text) => {
    if (/^\d{4}-/.test(text)) return parseTime(text);
    const span = /^\d+[smhd]$/i.test(text) && parseAge(text);
    if (typeof span !== "bigint")
      throw new InvalidArgumentError(
        "It must be a time such as 2026-03-01T14:30:00Z, or a span such as 12h or 90d.",
      );
    const nowMs = Date.now();
    const seconds = BigInt(Math.floor(nowMs / 1000)) + (direction === "ago" ? -span : span);
    return { seconds: seconds < 0n ? 0n : seconds, nanos: (nowMs % 1000) * 1_000_000 };
  };
}
