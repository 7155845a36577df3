import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";

export const VEGA_LITE = "application/vnd.vegalite.v5+json";

/** Text that HTML, SVG, LaTeX, Markdown, CSV or a Vega expression would act on. */
export const AWKWARD = '<script>alert("x")</script> & 100% $a_b^c$ \\end{x} #1 ~ {|}, α \\';

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fractime-present-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Rows of a study whose error is alpha · steps^(alpha − 2). */
export function studyRows(alphas = [0.3, 0.7]) {
  return alphas.flatMap((alpha) =>
    [16, 32, 64].map((steps, index) => ({
      alpha,
      steps,
      error: alpha * steps ** (alpha - 2),
      order: index > 0 ? 2 - alpha : null,
      expected: 2 - alpha,
      seconds: steps / 1000,
    })),
  );
}

/** Matches a FractimeError by its code and message. */
export function refusal(code, pattern) {
  return expect.objectContaining({ name: "FractimeError", code, message: expect.stringMatching(pattern) });
}
