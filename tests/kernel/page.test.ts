import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../kernel/runner/markdown.js";
import { readNotebook, serializeNotebook, textOf } from "../../kernel/runner/notebook.js";
import { renderPage } from "../../kernel/runner/page.js";
import { temporaryFolder, writeNotebook } from "./support.js";

const folder = temporaryFolder();
const formulas = (text) =>
  [...renderMarkdown(text, () => undefined).matchAll(/x-tex">(.*?)<\/annotation/gs)].map(([, tex]) => tex.trim());
const pageOf = (cells) => renderPage(readNotebook(writeNotebook(join(folder, "page.ipynb"), cells)), "page", folder);

test.each([
  ["$a_1 * b_2 * c$ and $x$", ["a_1 * b_2 * c", "x"]],
  ["Text\n$$\nu\n- v\n=\nw\n$$\nmore", ["u\n- v\n=\nw"]],
  ["| a |\n| - |\n| $N^{-2}$ |", ["N^{-2}"]],
  ["It costs $5 or $6, and `$x$` is code.", []],
])("typesets the mathematics in %j", (text, expected) => {
  expect(formulas(text)).toEqual(expected);
});

test("a page embeds its images and keeps text as text", () => {
  writeFileSync(join(folder, "local.svg"), "<svg/>");
  const outputs = [
    { output_type: "stream", name: "stdout", text: ["<script>", "1</script>"] },
    { output_type: "display_data", data: { "text/plain": '"><b>', "image/png": "AAAA\n" }, metadata: {} },
  ];
  const page = pageOf([
    { cell_type: "markdown", source: "# A <title>\n![](local.svg) ![far](https://example.org/far.png)" },
    { cell_type: "code", source: "1 <b> 2", outputs },
  ]);
  expect(page).not.toMatch(/<script|<b>/);
  expect([...page.matchAll(/src="(.*?)"/g)].map(([, source]) => source)).toEqual([
    `data:image/svg+xml;base64,${btoa("<svg/>")}`,
    "data:image/png;base64,AAAA",
  ]);
});

test("sources survive writing and reading", () => {
  const path = join(folder, "round.ipynb");
  const source = fc.array(fc.oneof(fc.constantFrom("\n", "\r\n"), fc.string({ unit: "grapheme" }))).map(textOf);
  const survives = (sources) => {
    writeFileSync(path, serializeNotebook(readNotebook(writeNotebook(path, sources))));
    expect(readNotebook(path).cells.map((cell) => textOf(cell.source))).toEqual(sources);
  };
  fc.assert(fc.property(fc.array(source), survives), { seed: 1, numRuns: 50 });
});

test("any other JSON is refused as a file that is no notebook", () => {
  const path = join(folder, "other.ipynb");
  const cells = fc.array(fc.jsonValue(), { minLength: 1 });
  const refused = (content) => {
    writeFileSync(path, JSON.stringify(content));
    expect(() => readNotebook(path)).toThrow(/Cannot read the notebook/);
  };
  const documents = fc.oneof(fc.jsonValue(), fc.record({ nbformat: fc.constant(4), cells }));
  fc.assert(fc.property(documents, refused), { seed: 2, numRuns: 100 });
});
