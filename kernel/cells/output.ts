import { randomUUID } from "node:crypto";
import { inspect, types } from "node:util";
import { type MimeBundle, mimeBundleOf } from "../../api/index.js";
import { escapeHtml } from "../html.js";
import { type ProgressView, progressCaption } from "../progress.js";
import type { Content } from "../protocol/wire.js";

/** Broadcasts one message on behalf of a request. */
export type Publish = (type: string, content: Content) => void;

/** An output whose content is missing while it is being drawn. */
interface Slot {
  readonly type: string;
  content?: Content;
}

/** How a value looks in a notebook: richly if it can, else as Node prints it. A promise shows its value. */
export async function render(value: unknown): Promise<MimeBundle> {
  if (types.isPromise(value)) return render(await value);
  // Printed before the first await, since the cell may go on to change the value.
  const plain = { "text/plain": inspect(value, { depth: 4, breakLength: 100 }) };
  const rich = await mimeBundleOf(value);
  return rich ? JSON.parse(JSON.stringify(rich)) : plain;
}

/** Everything that one cell shows, in the order of the calls, although drawing is asynchronous. */
export class CellOutput implements ProgressView {
  private readonly slots: Slot[] = [];
  private readonly drawings: Promise<void>[] = [];
  private isEmpty = true;
  private barId: string | undefined;

  constructor(private readonly publish: Publish) {}

  add(type: string, content: Content): void {
    this.slots.push({ type, content });
    this.flush();
  }

  write(name: "stdout" | "stderr", text: string): void {
    if (text) this.add("stream", { name, text });
  }

  /** Shows values. A string appears as its text. */
  display(values: unknown[]): Promise<void> {
    const shown = Promise.all(values.map((value) => this.displayOne(value))).then(() => {});
    // `settle` reports the failure of a call that the cell does not await.
    shown.catch(() => {});
    this.drawings.push(shown);
    return shown;
  }

  /** Waits until everything is drawn. */
  async settle(): Promise<void> {
    const outcomes = await Promise.allSettled(this.drawings.splice(0));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  /** Gives up on drawings that an interrupt cut short, and lets out what stood behind them. */
  close(): void {
    this.slots.splice(0, Infinity, ...this.slots.filter((slot) => slot.content));
    this.flush();
  }

  draw(label: string, fraction: number, seconds: number): void {
    const caption = progressCaption(label, fraction, seconds);
    const html = `<progress value="${fraction.toFixed(3)}" max="1"></progress> ${escapeHtml(caption)}`;
    this.showBar({ "text/plain": caption, "text/html": html });
  }

  /** The protocol can remove all of a cell's outputs but not one, so beside others the bar is emptied instead. */
  erase(): void {
    if (this.barId === undefined) return;
    if (this.isEmpty) {
      this.publish("clear_output", { wait: false });
      this.barId = undefined;
    } else {
      this.showBar({});
    }
  }

  private showBar(data: Content): void {
    const type = this.barId === undefined ? "display_data" : "update_display_data";
    this.barId ??= randomUUID();
    this.publish(type, { data, metadata: {}, transient: { display_id: this.barId } });
  }

  private async displayOne(value: unknown): Promise<void> {
    const slot: Slot = { type: "display_data" };
    this.slots.push(slot);
    try {
      const data = typeof value === "string" ? { "text/plain": value } : await render(value);
      slot.content = { data, metadata: {}, transient: {} };
    } finally {
      if (!slot.content && this.slots.includes(slot)) this.slots.splice(this.slots.indexOf(slot), 1);
      this.flush();
    }
  }

  private flush(): void {
    for (let slot = this.slots[0]; slot?.content; slot = this.slots[0]) {
      this.slots.shift();
      this.isEmpty = false;
      this.publish(slot.type, slot.content);
    }
  }
}
