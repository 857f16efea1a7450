import { DirectoryService } from "@inverta/api/directory/v1/directory";
import type { Directory } from "./directory.ts";
import type { Stream } from "./stream.ts";

const checkMs = 500;
const questionsMax = 8;
/** A silence that outlasts the usual lease is more likely a wait for a hold, which should not load the directory. */
const [eagerChecks, laterEvery] = [16, 10];

/**
 * Ends a stream once another nucleus has taken its database over. One that is frozen or cut off does not end it
 * itself. Silence alone proves nothing, since a call may wait for a hold, so the directory decides.
 */
export function followTakeover(
  stream: Stream,
  directory: Directory,
  database: number,
  nucleus: Promise<string | undefined>,
): void {
  let [asking, doubts] = [0, 0];
  const check = async (): Promise<void> => {
    doubts = stream.takeDoubt() ? doubts + 1 : 0;
    if (doubts === 0 || (doubts > eagerChecks && doubts % laterEvery !== 0)) return;
    // An earlier question may be stuck at the frozen nucleus.
    if (asking >= questionsMax) return;
    asking++;
    const [own, found] = await Promise.all([nucleus, directory.find(database).catch(() => undefined)]);
    asking--;
    if (own !== undefined && found && found.nucleus !== own) stream.cancel();
  };
  const timer = setInterval(check, checkMs).unref();
  void stream.ended.then(() => clearInterval(timer));
}

/** The address that a stream's nucleus gives out; undefined unless it is the active one. */
export function nucleusAt(stream: Stream): Promise<string | undefined> {
  return stream.ask(DirectoryService.method.findDatabase, {}).then(
    ({ here, location }) => (here ? location?.callAddress : undefined),
    () => undefined,
  );
}
