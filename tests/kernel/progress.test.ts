import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { CellOutput } from "../../kernel/cells/output.js";
import { Progress } from "../../kernel/progress.js";

let sent = [];
let output: CellOutput;
let progress: Progress;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ["performance"] });
  sent = [];
  output = new CellOutput((type, content) => sent.push([type, content.data?.["text/plain"], content.data]));
  progress = new Progress(output);
});
afterEach(() => vi.useRealTimers());

test("a short task shows nothing", () => {
  const bar = progress.open("solve");
  vi.advanceTimersByTime(900);
  bar.update(0.9);
  bar.close();
  expect(sent).toEqual([]);
});

test("a long task shows its outermost bar, a few times a second, and then clears it", () => {
  const outer = progress.open("<study>");
  outer.update(0.5);
  const inner = progress.open("solve");
  for (let step = 1; step <= 2000; step++) {
    vi.advanceTimersByTime(1);
    inner.update(step / 2000);
  }
  inner.close();
  outer.close();
  expect(sent.map(([type]) => type)).toEqual(["display_data", ...Array(4).fill("update_display_data"), "clear_output"]);
  expect(sent[4][1]).toBe("<study>: 50%, 2 s");
  expect(sent[4][2]["text/html"]).not.toContain("<study>");
});

test("beside other output a bar is emptied, also when its task was terminated", () => {
  output.write("stdout", "keep me");
  const bar = progress.open("solve");
  vi.advanceTimersByTime(1500);
  bar.update(0.1);
  progress.reset();
  expect(sent.map(([type]) => type)).toEqual(["stream", "display_data", "update_display_data"]);
  expect(sent[2][2]).toEqual({});
});
