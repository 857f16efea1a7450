import type { ReactNode } from "react";

/** A bar for a share from 0 to 1. The figure itself must stand beside it. */
export function Meter({ share }: { share: number }): ReactNode {
  return (
    <span className="meter" aria-hidden>
      <span style={{ width: `${100 * Math.min(share || 0, 1)}%` }} />
    </span>
  );
}
