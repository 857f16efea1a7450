/** A failure that the user can act on; its message is shown as it is. */
export class PlatformError extends Error {
  override readonly name = "PlatformError";
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message || (errorCode(error) ?? error.name) : String(error);
}
