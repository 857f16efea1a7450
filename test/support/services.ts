import { freePort, type ServiceName, serviceLaunch } from "@inverta/local";
import { temporaryFolder, track } from "./resources.ts";
import { TestProcess } from "./test-process.ts";
import { testToken } from "./test-token.ts";
import { waitFor } from "./wait-for.ts";

export type TestService = TestProcess & {
  /** host:port of the management APIs. */
  address: string;
  /** host:port for direct calls; empty for all but a nucleus and a gateway. */
  callAddress: string;
  token: string;
};

/**
 * Runs a service as its own process and waits until it is ready. The test gives the servers' URLs and other
 * services' addresses; ports, token, folders and the nucleus's database number have defaults.
 */
export async function startService(name: ServiceName, env: NodeJS.ProcessEnv = {}): Promise<TestService> {
  const settings = { ...(await defaultSettings(name)), ...env };
  const service = track(new TestProcess(() => serviceLaunch(name, settings)));
  const { address = "", callAddress = "" } = await service.restart();
  // A restart keeps the ports, also where the test asked for port 0.
  settings.INVERTA_LISTEN = address;
  if (callAddress) settings.INVERTA_CALL_LISTEN = callAddress;
  return Object.assign(service, { address, callAddress, token: settings.INVERTA_TOKEN ?? "" });
}

/** Starts a service without waiting for it, since a standby is not ready until it takes over. */
export async function startReplica(name: ServiceName, env: NodeJS.ProcessEnv = {}): Promise<TestService> {
  const settings = { ...(await defaultSettings(name)), ...env };
  const service = track(new TestProcess(() => serviceLaunch(name, settings)));
  service.restart().catch(() => {});
  await waitFor(() => service.pid);
  const {
    INVERTA_LISTEN: address = "",
    INVERTA_CALL_LISTEN: callAddress = "",
    INVERTA_TOKEN: token = "",
  } = settings;
  return Object.assign(service, { address, callAddress, token });
}

async function defaultSettings(name: ServiceName): Promise<NodeJS.ProcessEnv> {
  const common = { INVERTA_TOKEN: testToken, INVERTA_LISTEN: `127.0.0.1:${await freePort()}` };
  switch (name) {
    case "nucleus":
      return { ...common, INVERTA_DATABASE: "1", INVERTA_CALL_LISTEN: `127.0.0.1:${await freePort()}` };
    case "gateway":
      return { ...common, INVERTA_CALL_LISTEN: `127.0.0.1:${await freePort()}` };
    case "plog":
      return { ...common, INVERTA_ARCHIVE_FOLDER: temporaryFolder() };
    case "cdc":
      return { ...common, INVERTA_WORK_FOLDER: temporaryFolder() };
    case "postprocess":
      return { ...common, INVERTA_WORK_FOLDER: temporaryFolder(), INVERTA_OUTPUT_FOLDER: temporaryFolder() };
    default:
      return common;
  }
}
