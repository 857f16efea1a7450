// The token is not a cookie, since a browser would send that to every other port of the same host.
import { Store } from "./store.ts";

const KEY = "inverta.token";

/** `problem` says why the last token was dropped. */
export const credentials = new Store({ token: localStorage.getItem(KEY) ?? "", problem: "" });

export function signIn(token: string): void {
  localStorage.setItem(KEY, token);
  credentials.set({ token, problem: "" });
}

export function signOut(problem = ""): void {
  localStorage.removeItem(KEY);
  credentials.set({ token: "", problem });
}

export function isToken(text: string): boolean {
  return /^[!-~]+$/.test(text);
}

/** A link has it after the #, which no request carries. */
function takeFromLink(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return;
  history.replaceState(null, "", location.pathname + location.search);
  if (isToken(token)) signIn(token);
}

takeFromLink();
addEventListener("hashchange", takeFromLink);
addEventListener("storage", ({ key, newValue }) => {
  if (key === KEY) credentials.set({ token: newValue ?? "", problem: "" });
});
