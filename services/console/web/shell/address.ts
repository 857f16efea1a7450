// All that chooses a view lives in the address, so that every view has a link.
import { useLocation, useRouter, useSearch } from "wouter";

export function useDatabase(): number {
  return Number(/^\/db\/(\d+)/.exec(useRouter().base)?.[1]) || 1;
}

const NUMBER_MAX = 0xffff_ffff;

/** A number in an address, which anybody may have mistyped. 0 unless the APIs could carry it. */
export function numberIn(text: string | null | undefined, max = NUMBER_MAX): number {
  return /^\d+$/.test(text ?? "") && Number(text) <= max ? Number(text) : 0;
}

type Changes = Readonly<Record<string, string | number | undefined>>;

/** An empty value takes a parameter away. */
export function useParameters(): [URLSearchParams, (changes: Changes) => void] {
  // The hook's own value is decoded once already, which would garble a search for a per cent sign.
  useSearch();
  const [path, navigate] = useLocation();
  return [new URLSearchParams(location.search), (changes) => navigate(path + queryWith(changes))];
}

export function queryWith(changes: Changes): string {
  const parameters = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, String(value));
    else parameters.delete(name);
  }
  return parameters.size > 0 ? `?${parameters}` : "";
}

/** For names that may hold anything, which a path could not carry. */
export function linkTo(path: string, parameters: Readonly<Record<string, string>>): string {
  return `${path}?${new URLSearchParams(parameters)}`;
}
