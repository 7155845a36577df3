import { readFileSync } from "node:fs";

/** The TypeScript snippets of a Markdown page, in order. */
export function snippetsOf(path) {
  return [...readFileSync(path, "utf8").matchAll(/^( *)```(?:ts|typescript)\n(.*?)^\1```$/gms)].map(
    (match) => match[2],
  );
}
