// With process.on("SIGINT"), Node swaps signal handlers around every script that has `breakOnSigint`, and a signal
// that falls into the swap is lost or ends the process. Here the handler of Node's own REPL stays in place instead.

interface Watchdog {
  startSigintWatchdog(): void;
  /** Starts and stops nest. Each stop clears the pending signal. */
  stopSigintWatchdog(): void;
  watchdogHasPendingSigint(): boolean;
}

const POLL_MILLISECONDS = 50;

/** Keeps a cell's or a library's listener for SIGINT from installing the other handler. */
function disarmSigintListeners(): void {
  const events: NodeJS.EventEmitter = process;
  for (const arm of events.listeners("newListener") as ((...details: unknown[]) => void)[]) {
    events.off("newListener", arm);
    events.on("newListener", (event, listener) => event !== "SIGINT" && arm(event, listener));
  }
}

/**
 * Calls `onSignal` soon after a SIGINT that no script with `breakOnSigint` has taken.
 * Returns a function that looks for one at once, which is due before such a script starts.
 */
export function watchSigint(onSignal: () => void): () => void {
  const { binding } = process as { binding?: (name: string) => Watchdog };
  const watchdog = binding?.("contextify");
  if (!watchdog?.watchdogHasPendingSigint) {
    process.on("SIGINT", onSignal);
    return () => {};
  }
  const check = (): void => {
    if (!watchdog.watchdogHasPendingSigint()) return;
    watchdog.startSigintWatchdog();
    watchdog.stopSigintWatchdog();
    onSignal();
  };
  disarmSigintListeners();
  watchdog.startSigintWatchdog();
  setInterval(check, POLL_MILLISECONDS).unref();
  return check;
}
