import katex from "katex";
import { Marked, type TokenizerAndRendererExtension } from "marked";
import { escapeHtml } from "../html.js";

/** The ways to mark mathematics that Jupyter knows. A dollar before a space or after one is only a dollar. */
const MATH_FORMS = [
  { pattern: /^\$\$([\s\S]+?)\$\$/, displayMode: true },
  { pattern: /^(\\begin\{([a-z]+\*?)\}[\s\S]+?\\end\{\2\})/, displayMode: true },
  { pattern: /^\$(?!\s)((?:\\.|[^\\$`])+?)(?<!\s)\$(?!\d)/, displayMode: false },
];

/** Chromium leaves no gap after a function's name, and spaces a sign after a bracket or = like a subtraction. */
function respaced(mathml: string): string {
  return mathml
    .replace(/<mi>\w+<\/mi><mo>\u2061<\/mo>(?=<m[in]>)/g, '<mspace width="0.17em"/>$&<mspace width="0.17em"/>')
    .replace(/(?<=>[(=]<\/mo>)<mo>−/g, '<mo form="prefix">−');
}

function mathExtension(level: "block" | "inline"): TokenizerAndRendererExtension {
  const forms = MATH_FORMS.filter(({ displayMode }) => displayMode || level === "inline");
  return {
    name: `${level}Math`,
    level,
    // A displayed formula must become a block before Markdown can take its lines for lists or headings.
    start: (source) => (level === "block" ? /\n(\$\$|\\begin\{)/ : /\$|\\begin\{/).exec(source)?.index,
    tokenizer: (source) => {
      for (const { pattern, displayMode } of forms) {
        const match = pattern.exec(source);
        if (match) return { type: `${level}Math`, raw: match[0], formula: match[1], displayMode };
      }
      return undefined;
    },
    // Browsers draw MathML themselves, so the page needs no script or font.
    renderer: ({ formula, displayMode }) =>
      respaced(katex.renderToString(formula, { displayMode, output: "mathml", throwOnError: false, strict: false })),
  };
}

/** Markdown with mathematics as HTML. `embed` gives the data URL of an image, if it can be had. */
export function renderMarkdown(text: string, embed: (address: string) => string | undefined): string {
  const marked = new Marked({
    extensions: [mathExtension("block"), mathExtension("inline")],
    renderer: {
      image: ({ href, text: description }): string => {
        const source = embed(href);
        if (source) return `<img src="${escapeHtml(source)}" alt="${escapeHtml(description)}">`;
        return `<a href="${escapeHtml(href)}">${escapeHtml(description || href)}</a>`;
      },
    },
  });
  return marked.parse(text, { async: false });
}
