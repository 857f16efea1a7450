import { type CallOptions, Code, ConnectError } from "@connectrpc/connect";
import { QueryClient, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { credentials } from "./token.ts";

export type Read<Data> = UseQueryResult<Data, Error>;

interface ReadOptions {
  /** Asks again this often, while the tab is in view. */
  everyMs?: number | undefined;
  enabled?: boolean;
  /** Also asks again for what was not found. */
  isPatient?: boolean;
  /** A frozen service would otherwise leave its page loading for ever. */
  timeoutMs?: number;
}

const RETRY_MS = 3000;

export const queries = new QueryClient({
  // A browser without a network still reaches loopback.
  defaultOptions: {
    queries: { retry: false, networkMode: "always", refetchOnWindowFocus: false, gcTime: 60_000 },
    mutations: { networkMode: "always" },
  },
});

credentials.subscribe(() => queries.clear());

/** `key` must hold all that `load` depends on. A read whose service was down is repeated until it is back. */
export function useRead<Data>(
  key: readonly unknown[],
  load: (options: CallOptions) => Promise<Data>,
  { everyMs, enabled = true, isPatient, timeoutMs = 15_000 }: ReadOptions = {},
): Read<Data> {
  return useQuery({
    queryKey: key,
    queryFn: ({ signal }) => load({ signal, timeoutMs }),
    refetchInterval: ({ state }) =>
      state.error ? (isPatient || isOutage(state.error)) && RETRY_MS : (everyMs ?? false),
    enabled,
  });
}

export function isOutage(error: unknown): boolean {
  return [Code.Unavailable, Code.DeadlineExceeded].includes(ConnectError.from(error).code);
}

export function messageOf(error: unknown): string {
  return ConnectError.from(error).rawMessage;
}

/** The last `countMax` items of a stream that ends. */
export async function lastOf<Item>(
  stream: AsyncIterable<{ items: Item[] }>,
  countMax: number,
): Promise<Item[]> {
  let kept: Item[] = [];
  for await (const { items } of stream) kept = [...kept, ...items].slice(-countMax);
  return kept;
}
