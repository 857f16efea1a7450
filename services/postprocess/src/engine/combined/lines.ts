// The control lines of a combined file. They are ASCII, whatever the rows between them are.

export interface SectionHeader {
  readonly database: number;
  readonly file: number;
  readonly rows: number;
  /** 0 unless the rows have a fixed length. */
  readonly rowBytes: number;
  /** Of the data, which so needs no escaping. */
  readonly bytes: number;
  /** What the splitter calls the data. */
  readonly name: string;
}

export const headerPattern = /^\*HEADER (\d{5}) (\d{5}) (\d{10}) (\d{10}) (\d{15}) (\S+)\n$/;
export const eventPattern = /^\*EVENT (.*\n)$/;
export const trailerPattern = /^\*TRAILER (\d{5}) (\d{5}) (\d{10}) (\d{11} Total, .*\n)$/;

const digits = (value: number, count: number): string => String(value).padStart(count, "0");

export function headerLine({ database, file, rows, rowBytes, bytes, name }: SectionHeader): string {
  const counts = [digits(rows, 10), digits(rowBytes, 10), digits(bytes, 15)];
  return `*HEADER ${digits(database, 5)} ${digits(file, 5)} ${counts.join(" ")} ${name}\n`;
}

export function eventLine(event: string): string {
  return `*EVENT ${event.replace(/[^ -~]/g, "?").slice(0, 1000)}\n`;
}

export function trailerLine({ database, file, rows }: SectionHeader, totals: string): string {
  return `*TRAILER ${digits(database, 5)} ${digits(file, 5)} ${digits(rows, 10)} ${totals}`;
}

/** `checksum` is the CRC-32 of all before this line. */
export function endLine(files: number, rows: number, checksum: number): string {
  return `*END ${digits(files, 5)} ${digits(rows, 12)} ${checksum.toString(16).toUpperCase().padStart(8, "0")}\n`;
}
