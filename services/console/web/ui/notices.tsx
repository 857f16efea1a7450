import { X } from "lucide-react";
import type { ReactNode } from "react";
import { Store, useStore } from "../api/store.ts";
import { sentence } from "./format.ts";

interface Notice {
  id: number;
  text: string;
  tone: "good" | "bad";
}

const SHOWN_MS = 5000;
const notices = new Store<Notice[]>([]);
let lastId = 0;

/** Bad news stays until it is dismissed. */
export function announce(text: string, tone: Notice["tone"] = "good"): void {
  const id = ++lastId;
  notices.set([...notices.get().slice(-3), { id, text: sentence(text), tone }]);
  if (tone === "good") setTimeout(() => dismiss(id), SHOWN_MS);
}

function dismiss(id: number): void {
  notices.set(notices.get().filter((notice) => notice.id !== id));
}

export function Notices(): ReactNode {
  return (
    <div className="notices" aria-live="polite">
      {useStore(notices).map(({ id, text, tone }) => (
        <div key={id} className={tone}>
          <p>{text}</p>
          <button type="button" className="icon" aria-label="Dismiss" onClick={() => dismiss(id)}>
            <X size={14} />
          </button>
        </div>
      ))}
    </div>
  );
}
