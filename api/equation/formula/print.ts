import { GREEK, spelledOut } from "./scope.js";
import type { Syntax } from "./syntax.js";

/** How the pieces of a formula are written in one output format. */
export interface Notation {
  /** Chooses between the LaTeX and the plain form of a fixed piece. */
  pick(latex: string, plain: string): string;
  name(name: string): string;
  /** Words, which may be the user's. */
  words(text: string): string;
  number(value: number): string;
  bracket(inner: string): string;
}

const rounded = (value: number): string => String(Number(Number(value).toPrecision(10)));

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\^{}",
  "~": "\\~{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
};
const escaped = (text: string): string =>
  text.replace(/[\\^~<>{}$&#%_]/g, (character) => ESCAPES[character] ?? `\\${character}`);
const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** For display mathematics. */
export const LATEX: Notation = {
  pick: (latex) => latex,
  name(name) {
    const [, stem, index] = /^(\p{L}+)_?(\d*)$/u.exec(name) ?? /^(\p{L}+)_([a-zA-Z])$/u.exec(name) ?? [];
    const word = spelledOut(stem ?? "");
    const isGreek = word === "pi" || Object.values(GREEK).includes(word);
    if (!isGreek && !/^[a-z]$/i.test(word)) return LATEX.words(name);
    return `${isGreek ? `{\\${word}}` : word}${index ? `_{${index}}` : ""}`;
  },
  words: (text) => `\\text{${escaped(oneLine(text))}}`,
  number: (value) =>
    rounded(value)
      .replace(/e\+?(.*)/, " \\cdot 10^{$1}")
      .replace("Infinity", "\\infty"),
  bracket: (inner) => `\\left(${inner}\\right)`,
};

/** For a terminal: much as one would type it. */
export const PLAIN: Notation = {
  pick: (_, plain) => plain,
  name: oneLine,
  words: oneLine,
  number: rounded,
  bracket: (inner) => `(${inner})`,
};

/** How tightly each kind of expression binds. */
export const BINDING = { choice: 0, logic: 1, comparison: 2, sum: 3, product: 4, power: 5, atom: 6 } as const;

const INFIX: Readonly<Record<string, readonly [latex: string, plain: string, binding: number]>> = {
  smaller: ["<", "<", BINDING.comparison],
  smallerEq: ["\\le", "<=", BINDING.comparison],
  larger: [">", ">", BINDING.comparison],
  largerEq: ["\\ge", ">=", BINDING.comparison],
  equal: ["=", "==", BINDING.comparison],
  unequal: ["\\ne", "!=", BINDING.comparison],
  and: ["\\land", "and", BINDING.logic],
  or: ["\\lor", "or", BINDING.logic],
};

/** Sums show this many terms, and formulas this many leaves, before the rest is left out. */
const MOST_TERMS = 6;
const MOST_LEAVES = 48;

const leaves = (syntax: Syntax): number =>
  "args" in syntax ? syntax.args.reduce((total, arg) => total + leaves(arg), 0) : 1;

/** Whether a product starts with a minus sign, which needs no brackets. */
function isNegated(syntax: Syntax): boolean {
  if (syntax.kind !== "operator") return false;
  return syntax.name === "unaryMinus" || (["multiply", "divide"].includes(syntax.name) && isNegated(syntax.args[0]));
}

/** Joins written terms into a sum, with "a - b" for "a + -b". */
export function signedSum(terms: readonly string[]): string {
  const withSign = (term: string): string => (term.startsWith("-") ? ` - ${term.slice(1)}` : ` + ${term}`);
  return terms.map((term, index) => (index === 0 ? term : withSign(term))).join("") || "0";
}

function latexCall(name: string, args: readonly string[]): string {
  const [first, alpha, beta, gamma] = args;
  if (name === "sqrt") return `\\sqrt{${first}}`;
  if (name === "abs") return `\\left|${first}\\right|`;
  if (name === "ml") {
    return `E_{${beta ? `${alpha},${beta}` : alpha}}${gamma ? `^{${gamma}}` : ""}${LATEX.bracket(first)}`;
  }
  return `${name === "gamma" ? "\\Gamma" : `\\operatorname{${name}}`}\\mathopen{}${LATEX.bracket(args.join(", "))}`;
}

/** Writes a formula, in brackets if it binds less tightly than `context`. A long one is abbreviated. */
export function printFormula(root: Syntax, notation: Notation, context: number = BINDING.choice): string {
  const { pick } = notation;
  const dots = pick("\\cdots", "...");
  let budget = MOST_LEAVES;

  const printSum = (terms: readonly Syntax[]): string => {
    const written: string[] = [];
    for (const [index, term] of terms.entries()) {
      const isLong = terms.length > 2 * MOST_TERMS && index >= MOST_TERMS / 2;
      if (index > 0 && (isLong || leaves(term) > budget)) return signedSum([...written, dots]);
      written.push(print(term, BINDING.sum));
    }
    return signedSum(written);
  };

  const operation = (name: string, args: readonly Syntax[]): [string, number] => {
    const [left, right, last] = args;
    if (name === "add") return [printSum(args), BINDING.sum];
    if (name === "unaryMinus") return [`-${print(left, BINDING.product)}`, BINDING.sum];
    if (name === "not") return [`${pick("\\lnot", "not")} ${print(left, BINDING.atom)}`, BINDING.logic];
    const leadingFactor = (): string => print(left, isNegated(left) ? BINDING.sum : BINDING.product);
    if (name === "multiply" || (name === "divide" && notation === PLAIN)) {
      const [first, second] = [leadingFactor(), print(right, name === "divide" ? BINDING.power : BINDING.product)];
      const sign = pick(/^[\d.]/.test(second) ? " \\cdot " : "\\,", name === "divide" ? "/" : "*");
      return [first + sign + second, first.startsWith("-") ? BINDING.sum : BINDING.product];
    }
    if (name === "divide") return [`\\frac{${print(left)}}{${print(right)}}`, BINDING.product];
    if (name === "pow") {
      const base = print(left, BINDING.atom);
      return [
        notation === PLAIN ? `${base}^${print(right, BINDING.atom)}` : `{${base}}^{${print(right)}}`,
        BINDING.power,
      ];
    }
    if (name === "choose") {
      const [condition, yes, no] = [print(left, BINDING.logic), print(right), print(last)];
      const cases = `\\begin{cases} ${yes} & \\text{if } ${condition} \\\\ ${no} & \\text{otherwise} \\end{cases}`;
      return [pick(cases, `${condition} ? ${yes} : ${no}`), BINDING.choice];
    }
    const [latex, plain, binding] = INFIX[name];
    return [`${print(left, binding + 1)} ${pick(latex, plain)} ${print(right, binding + 1)}`, binding];
  };

  const unbracketed = (syntax: Syntax): [string, number] => {
    if (!("args" in syntax)) {
      budget--;
      if (syntax.kind === "name") return [notation.name(syntax.name), BINDING.atom];
      const text = notation.number(syntax.value);
      return [text, syntax.value < 0 ? BINDING.sum : text.includes("cdot") ? BINDING.product : BINDING.atom];
    }
    if (budget <= 0) return [dots, BINDING.atom];
    if (syntax.kind === "operator") return operation(syntax.name, syntax.args);
    const args = syntax.args.map((arg) => print(arg));
    return [pick(latexCall(syntax.name, args), `${syntax.name}(${args.join(", ")})`), BINDING.atom];
  };

  const print = (syntax: Syntax, needed: number = BINDING.choice): string => {
    const [text, binding] = unbracketed(syntax);
    return binding < needed ? notation.bracket(text) : text;
  };
  return print(root, context);
}
