import type { ProgressBar } from "../api/index.js";

/** Where a progress bar appears. */
export interface ProgressView {
  draw(label: string, fraction: number, seconds: number): void;
  erase(): void;
}

interface Task {
  readonly label: string;
  readonly started: number;
  fraction: number;
  nextDraw: number;
  drawn: boolean;
}

const QUIET_MILLISECONDS = 1000;
const REDRAW_MILLISECONDS = 250;

/** Such as "solve: 42%, 3 s". */
export function progressCaption(label: string, fraction: number, seconds: number): string {
  return `${label}: ${Math.floor(100 * fraction)}%, ${Math.floor(seconds)} s`;
}

/** Shows the outermost of nested tasks, once it has proved to be a long one. */
export class Progress {
  private task: Task | undefined;

  constructor(private readonly view: ProgressView) {}

  open(label: string): ProgressBar {
    // An inner task moves no bar, but keeps the clock of the outer one running.
    if (this.task) return { update: (): void => this.redraw(), close: (): void => {} };
    const started = performance.now();
    const task: Task = { label, started, fraction: 0, nextDraw: started + QUIET_MILLISECONDS, drawn: false };
    this.task = task;
    return {
      update: (fraction: number): void => {
        task.fraction = fraction;
        this.redraw();
      },
      close: (): void => {
        if (this.task === task) this.reset();
      },
    };
  }

  /** Removes the bar, also that of a task which was terminated before it could close it. */
  reset(): void {
    if (this.task?.drawn) this.view.erase();
    this.task = undefined;
  }

  private redraw(): void {
    const { task } = this;
    const now = performance.now();
    if (!task || now < task.nextDraw) return;
    task.nextDraw = now + REDRAW_MILLISECONDS;
    task.drawn = true;
    this.view.draw(task.label, Math.min(1, Math.max(0, task.fraction || 0)), (now - task.started) / 1000);
  }
}
