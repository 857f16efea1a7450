import type { Share } from "@inverta/service";

/** Past this, no call starts until the client has read replies. */
const unsentBytesMax = 4 * 1024 * 1024;

/** Decides whether a stream's next call starts, waits for memory, or is refused. */
export class StreamRoom {
  readonly #share: Share;
  readonly #onRoom: () => void;
  #unsentBytes = 0;
  #isWaiting = false;
  /** Taken, after a wait, for the call that comes next. */
  #grantedBytes = 0;
  /** A wait has failed. Until a call fits again, those that do not are refused at once. */
  #isStalled = false;
  #isClosed = false;

  constructor(share: Share, onRoom: () => void) {
    this.#share = share;
    this.#onRoom = onRoom;
  }

  /** After "taken", the caller gives the bytes back to the share. After "wait", it asks again for the same call. */
  take(bytes: number): "taken" | "wait" | "refused" {
    if (this.#isWaiting || this.#unsentBytes >= unsentBytesMax) return "wait";
    if (this.#grantedBytes > 0 || this.#share.take(bytes)) {
      this.#grantedBytes = 0;
      if (bytes > 0) this.#isStalled = false;
      return "taken";
    }
    if (this.#unsentBytes > 0) return "wait";
    if (this.#isStalled) return "refused";
    this.#isWaiting = true;
    void Promise.resolve(this.#share.takeSoon(bytes)).then((isTaken) => {
      this.#isWaiting = false;
      this.#isStalled = !isTaken;
      if (isTaken) this.#grantedBytes = bytes;
      if (this.#isClosed) this.close();
      else this.#onRoom();
    });
    return "wait";
  }

  /** Replies have been handed to the connection. */
  sending(bytes: number): void {
    this.#unsentBytes += bytes;
    this.#share.add(bytes);
  }

  sent(bytes: number): void {
    if (this.#isClosed) return;
    this.sending(-bytes);
    this.#onRoom();
  }

  close(): void {
    this.#isClosed = true;
    this.#share.add(-this.#unsentBytes - this.#grantedBytes);
    this.#unsentBytes = this.#grantedBytes = 0;
  }
}
