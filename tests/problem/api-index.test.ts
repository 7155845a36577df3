import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as api from "../../api/index.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const index = read("docs/api.md");
const unlisted = (names) => names.filter((name) => !index.includes(`\`${name}\``));

test("the index names every exported value", () => {
  expect(Object.keys(api)).toContain("problem");
  expect(unlisted(Object.keys(api))).toEqual([]);
});

test("the index names every exported type", () => {
  const lists = matches(read("api/index.ts") + read("api/workbench.ts"), /export (?:type )?\{([^}]*)\}/g);
  const names = matches(lists.join(), /(\w+)\s*(?:,|$)/g);
  expect(names).toContain("Domain");
  expect(unlisted(names)).toEqual([]);
});

test("the index names every call on a problem", () => {
  const general = ["constructor", "description", "toString", "toMimeBundle"];
  const calls = Object.getOwnPropertyNames(api.Problem.prototype).filter((name) => !general.includes(name));
  expect(calls).toContain("solve");
  expect(calls.filter((name) => !new RegExp(`\`\\.${name}\\b`).test(index))).toEqual([]);
});

test("the index lists exactly the error codes", () => {
  const codes = matches(read("api/numerics/errors.ts"), /\| "([A-Z_]+)"/g);
  expect(codes).toContain("BLOW_UP");
  expect(matches(index, /^\| `([A-Z_]+)` \|/gm).sort()).toEqual(codes.sort());
});

test("each link of the index leads to a page and a heading", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  for (const link of new Set(matches(index, /\]\(([^)]+)\)/g))) {
    const [page, anchor] = link.split("#");
    const headings = matches(read(`docs/${page}`), /^#+ (.*)/gm);
    expect([undefined, ...headings.map(anchorOf)], link).toContain(anchor);
  }
});
