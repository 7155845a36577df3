import { oneLine } from "../text.js";

const GREEK_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";
const GREEK_NAMES = (
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi " +
  "psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
).split(" ");

/** Characters that LaTeX acts on or prints as something else, and symbols that pdflatex does not know. */
const REPLACEMENTS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  "`": "\\`{}",
  // After the \\ that ends a row, these two would be read as its arguments.
  "[": "{[}",
  "*": "{*}",
  "−": "$-$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
  "≈": "$\\approx$",
  "≠": "$\\ne$",
  "∞": "$\\infty$",
  "∂": "$\\partial$",
  "∇": "$\\nabla$",
  "‖": "$\\|$",
  "√": "$\\surd$",
};

function escapeCharacter(character: string): string {
  if ("&%$#_{}".includes(character)) return `\\${character}`;
  if (GREEK_LETTERS.includes(character)) return `$\\${GREEK_NAMES[GREEK_LETTERS.indexOf(character)]}$`;
  if ("₀₁₂₃₄₅₆₇₈₉".includes(character)) return `$_${character.normalize("NFKC")}$`;
  if ("⁰¹²³⁴⁵⁶⁷⁸⁹".includes(character)) return `$^${character.normalize("NFKC")}$`;
  return REPLACEMENTS[character] ?? character;
}

/** Text that stays text in LaTeX. */
export function escapeLatex(text: string): string {
  return [...oneLine(text)]
    .map(escapeCharacter)
    .join("")
    .replace(/-(?=-)/g, "-{}");
}

/** A heading or a parameter's name. The name of a Greek letter becomes the letter. */
export function latexName(name: string): string {
  return GREEK_NAMES.includes(name) || name === "epsilon" || name === "phi" ? `$\\${name}$` : escapeLatex(name);
}

/** A written number in mathematical type, such as 1.234 × 10⁻⁵, and anything else as text. */
export function latexNumber(text: string): string {
  const [, mantissa, exponent] = /^(-?\d+(?:\.\d+)?)(?:e\+?(-?\d+))?$/.exec(text) ?? [];
  if (mantissa === undefined) return text === "Infinity" ? "$\\infty$" : escapeLatex(text);
  if (exponent !== undefined) return `$${mantissa}{\\times}10^{${exponent}}$`;
  return mantissa.startsWith("-") ? `$${mantissa}$` : mantissa;
}
