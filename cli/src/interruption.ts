let controller: AbortController | undefined;

/**
 * Aborts on Ctrl-C, SIGTERM or a closed terminal, which from then on no longer end the process by themselves.
 * One Ctrl-C can arrive several times, from the terminal and from each launcher, so repeats mean nothing.
 */
export function interruption(): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(signal, () => controller?.abort(new Error("interrupted")));
    }
  }
  return controller.signal;
}
