/** The disk, a quota, or the limit on a file's size. */
const FULL_DISK_CODES: readonly unknown[] = ["ENOSPC", "EDQUOT", "EFBIG"];

export function isDiskFull(error: unknown): boolean {
  return error instanceof Error && "code" in error && FULL_DISK_CODES.includes(error.code);
}

export function fullDiskMessage(folder: string): string {
  return `the disk of ${folder} is full, or a size limit is reached`;
}
