/** The checkout, or the installed package. */
export const projectRoot: string;

/** Where Node keeps compiled modules, which shortens every later start. */
export const compileCacheFolder: string;

/** The folder of a pinned package, fetched if it is missing; undefined if none of that name is pinned. */
export function pinnedPackage(name: string): string | undefined;
