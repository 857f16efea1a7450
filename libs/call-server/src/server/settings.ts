import { type commonSettings, type SettingValues, setting } from "@inverta/service";

const mebibyte = 1024 * 1024;

export const callServerSettings = {
  callListen: setting.listen({
    env: "INVERTA_CALL_LISTEN",
    default: "127.0.0.1:0",
    help: "Where direct calls are taken over gRPC.",
  }),
  advertisedHost: setting.optional(
    setting.text({
      env: "INVERTA_ADVERTISED_HOST",
      help: "The host name that the directory gives out, if not the one listened on.",
    }),
  ),
  connectionsMax: setting.integer({
    env: "INVERTA_CONNECTIONS_MAX",
    default: 4096,
    min: 1,
    help: "Connections to the direct-call port; further ones are closed at once.",
  }),
  arrivingBytesMax: setting.integer({
    env: "INVERTA_ARRIVING_BYTES_MAX",
    default: 256 * mebibyte,
    min: 80 * mebibyte,
    help: "Memory for large messages that are still arriving on call streams, and as much again for other RPCs to that port.",
  }),
  callBytesMax: setting.integer({
    env: "INVERTA_CALL_BYTES_MAX",
    default: 512 * mebibyte,
    min: 128 * mebibyte,
    help: "Memory for all calls in flight and their replies; past it, calls wait and then get response 255.",
  }),
};

export type CallServerSettings = SettingValues<typeof callServerSettings & typeof commonSettings>;

/** A bound `host:port` as the directory is to give it out. */
export function advertised(address: string, host: string | undefined): string {
  return address.replace(/^.*(?=:\d+$)/, (bound) =>
    host?.includes(":") && !host.startsWith("[") ? `[${host}]` : (host ?? bound),
  );
}
