/** A URL that names several servers, as in scheme://user:password@one:1,two:2/path, as one URL for each. */
export function serverUrlsOf(text: string): string[] {
  const [, before, hosts, after] = /^(\w+:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/s.exec(text) ?? [];
  return hosts?.includes(",") ? hosts.split(",").map((host) => before + host + after) : [text];
}
