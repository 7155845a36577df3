/** Follows one long task. */
export interface ProgressBar {
  /** `fraction` lies between 0 and 1. It is called often, so it must be cheap. */
  update(fraction: number): void;
  close(): void;
}

/** What a host such as the notebook kernel does about long tasks. */
export interface Host {
  /** Opens a progress bar. Tasks nest: a study's solves open theirs inside the study's. */
  progress(label: string): ProgressBar;
  /** Runs synchronous work so that an interrupt can stop it. */
  interruptible<Result>(work: () => Result): Result;
  /** A signal that aborts when the user interrupts the asynchronous work that is running now. */
  signal(): AbortSignal | undefined;
}

const silentBar: ProgressBar = { update: (): void => {}, close: (): void => {} };
const plainHost: Host = { progress: () => silentBar, interruptible: (work) => work(), signal: () => undefined };
let current: Host = plainHost;

/**
 * Lets a front end show progress and deliver interrupts. Call it with no argument to go back to silence.
 * @example
 * setHost({ progress: (label) => ({ update: (done) => console.log(label, done), close() {} }) });
 */
export function setHost(host: Partial<Host> = {}): void {
  current = { ...plainHost, ...host };
}

/** The host in force. */
export function host(): Host {
  return current;
}

/** Runs synchronous work under a progress bar, open to interrupts. */
export function withProgress<Result>(label: string, work: (bar: ProgressBar) => Result): Result {
  const bar = current.progress(label);
  try {
    return current.interruptible(() => work(bar));
  } finally {
    bar.close();
  }
}
