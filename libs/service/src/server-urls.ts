/** A URL that names several servers, as in scheme://user:password@one:1,two:2/path, as one URL for each. */
export function serverUrlsOf(text: string): string[] {
  const [, before, hosts, after] = /^(\w+:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/s.exec(text) ?? [];
  return hosts?.includes(",") ? hosts.split(",").map((host) => before + host + after) : [text];
}

export interface Servers {
  scheme: string;
  /** As the URL lists them. Unlike the rest of it, they may be shown. */
  hosts: string;
  username: string;
}

/** Undefined unless the text is a URL of one or more servers. */
export function parseServers(text: string): Servers | undefined {
  const urls = serverUrlsOf(text).map((url) => URL.parse(url));
  const [first] = urls;
  if (!first || !urls.every((url) => url?.hostname)) return undefined;
  const hosts = urls.map((url) => url?.host).join();
  return { scheme: first.protocol.slice(0, -1), hosts, username: first.username };
}
