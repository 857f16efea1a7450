/** How full a queue or pool is, and the fullest it has been. */
export class Gauge {
  entries = 0;
  /** What its entries keep. */
  bytes = 0;
  peak = 0;
  /** Since 1970. */
  peakTimeMs = 0;

  /** Both may be negative. */
  add(entries: number, bytes = 0): void {
    this.set(this.entries + entries, this.bytes + bytes);
  }

  resetPeak(): void {
    this.peak = this.entries;
    this.peakTimeMs = this.entries > 0 ? Date.now() : 0;
  }

  set(entries: number, bytes: number): void {
    this.entries = entries;
    this.bytes = bytes;
    if (entries <= this.peak) return;
    this.peak = entries;
    this.peakTimeMs = Date.now();
  }
}
