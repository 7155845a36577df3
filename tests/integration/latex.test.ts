import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Table } from "../../api/present/table.js";
import { AWKWARD, scratchFolder, studyRows } from "../present/support.js";

const folder = scratchFolder();

/** The text of the page that pdflatex makes of a table, and its log. */
function typeset(table) {
  const preamble = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\\noindent";
  writeFileSync(join(folder, "table.tex"), `${preamble}\n${table}\\end{document}\n`);
  execFileSync("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "table.tex"], {
    cwd: folder,
  });
  const text = execFileSync("pdftotext", ["-layout", "table.pdf", "-"], { cwd: folder, encoding: "utf8" });
  return { text, log: readFileSync(join(folder, "table.log"), "utf8") };
}

test("a study of five orders compiles, and fits the width of an article", () => {
  const table = new Table(studyRows([0.1, 0.3, 0.5, 0.7, 0.9]), { warnings: ["Two\nlines"] });
  const { text, log } = typeset(table.toLatex({ caption: "Errors for α ≤ 1", label: "tab:errors" }));
  expect(log).not.toContain("Overfull");
  expect(text).toMatch(/α = 0\.1 +α = 0\.3 +α = 0\.5/);
  expect(text).toMatch(/32 .*8\.286 ?× ?10−4 +1\.70/);
  expect(text).not.toContain("lines");
});

test("text with LaTeX's special characters is printed, not run", () => {
  const rows = [
    { name: "[1cm] \\input{absent}", note: AWKWARD },
    { name: "* a--b", note: "x\n\ny" },
  ];
  const { text } = typeset(new Table(rows).toLatex({ caption: AWKWARD }));
  for (const piece of ["[1cm] \\input{absent}", "<script>", "100%", "\\end{x}", "#1", "* a--b"])
    expect(text).toContain(piece);
});
