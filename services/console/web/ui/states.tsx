import { Code, ConnectError } from "@connectrpc/connect";
import { CircleAlert, Lock, Unplug } from "lucide-react";
import { type ReactNode, useRef } from "react";
import { isOutage, messageOf, type Read } from "../api/reading.ts";
import { sentence } from "./format.ts";

/** Old figures give way to a failure, since they would pass for current ones. */
export function Loaded<Data>({
  read,
  children,
}: {
  read: Read<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  const error = useLastingError(read);
  if (error) return <Failure error={error} isRepeated />;
  return read.data === undefined ? <Loading /> : children(read.data);
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

export function Failure({ error, isRepeated }: { error: unknown; isRepeated?: boolean }): ReactNode {
  const isRefusal = ConnectError.from(error).code === Code.PermissionDenied;
  const Icon = isRefusal ? Lock : isOutage(error) ? Unplug : CircleAlert;
  return (
    <div className={`failure ${isRefusal ? "plain" : "bad"}`} role="alert">
      <Icon size={16} aria-hidden />
      <p>
        {sentence(messageOf(error))}
        {isRepeated && isOutage(error) && <span className="muted"> This view returns when it does.</span>}
      </p>
    </div>
  );
}

/** A read that has never succeeded forgets its error during each new attempt, which would make the page flicker. */
function useLastingError({ error, data, errorUpdateCount }: Read<unknown>): Error | null {
  const last = useRef(error);
  if (error || data !== undefined || errorUpdateCount === 0) last.current = error;
  return last.current;
}
