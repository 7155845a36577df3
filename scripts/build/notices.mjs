import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeIfChanged } from "./files.mjs";

const packageFolder = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const legalFile = /^(licen[cs]e|notice|copying)/i;

function describe(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => legalFile.test(file));
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").trim());
  const holder = author ? `, by ${author.name ?? author}` : "";
  const text =
    texts.join("\n\n") || `Published under the ${license} licence${holder}, with no licence file of its own.`;
  return { title: `${name} ${version} (${license})`, text };
}

/** Writes the licences of the packages that the bundled files come from. Packages with one text share an entry. */
export function writeNotices(bundledFiles) {
  const folders = new Set(bundledFiles.flatMap((path) => packageFolder.exec(path)?.[0] ?? []));
  const titlesByText = new Map();
  for (const { title, text } of [...folders].sort().map(describe)) {
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), title]);
  }
  const entries = [...titlesByText].map(([text, titles]) => `${titles.join("\n")}\n\n${text}\n`);
  const heading = "The files in this folder contain code from the following packages.\n";
  writeIfChanged("dist/THIRD-PARTY-NOTICES", [heading, ...entries].join(`\n${"=".repeat(100)}\n\n`));
}
