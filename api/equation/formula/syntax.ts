import { quote } from "../../numerics/checks.js";
import { FractimeError } from "../../numerics/errors.js";
import { loadVendor } from "../../numerics/vendor.js";
import { ARITIES, isFunctionName, SYNONYMS } from "./functions.js";

/** A formula as it was typed, checked to hold only numbers, names, and the operators and functions of mathematics. */
export type Syntax =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "operator" | "function"; readonly name: string; readonly args: readonly Syntax[] };

/** The members of mathjs's nodes that are read here. mathjs only parses and differentiates; it never evaluates. */
interface MathNode {
  readonly type: string;
  readonly value: unknown;
  readonly name: string;
  readonly fn: string | MathNode;
  readonly args: MathNode[];
  readonly content: MathNode;
  readonly condition: MathNode;
  readonly trueExpr: MathNode;
  readonly falseExpr: MathNode;
  readonly conditionals: string[];
  readonly params: MathNode[];
}

interface Mathjs {
  parse(text: string): MathNode;
  derivative(text: string, variable: string, options: { simplify: boolean }): MathNode;
}

const MOST_CHARACTERS = 1_000_000;
const MOST_BRACKETS = 100;
const MOST_DEPTH = 400;
const MOST_CACHED = 500;

const OPERATORS = "multiply divide pow unaryMinus smaller smallerEq larger largerEq equal unequal and or not";
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** The spellings of other languages and of typeset text, and what mathjs reads in their place. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\s/g, " "],
  [/[−–]/g, "-"],
  [/\.?\*\*|\.\^/g, "^"],
  [/\.\*|[·⋅×∗]/g, "*"],
  [/\.\/|÷/g, "/"],
  [/≤/g, "<="],
  [/≥/g, ">="],
  [/≠|~=|!==/g, "!="],
  [/===/g, "=="],
  [/&&?/g, " and "],
  [/\|\|/g, " or "],
  [/\b(?:Math|math|np|numpy)\./g, ""],
  [/π/g, " pi "],
  [/µ/g, "μ"],
  [/√ ?(?=\()/g, " sqrt"],
  [/√ ?([\d.]+|\p{L}+)/gu, " sqrt($1)"],
];

function respell(text: string): string {
  const digits = (raised: string): string => [...raised].map((digit) => SUPERSCRIPTS.indexOf(digit)).join("");
  return (
    RESPELLINGS.reduce((result, [from, to]) => result.replace(from, to), text)
      .replace(/(⁻?)([⁰¹²³⁴⁵⁶⁷⁸⁹]+)/g, (_, minus, raised) => `^(${minus ? "-" : ""}${digits(raised)})`)
      // In x(1-x)^2 the bracket is a factor, which mathjs would read as the argument of a function x.
      .replace(/([\p{L}_][\p{L}\d_]*)( *\()?/gu, (whole, name, bracket) =>
        !bracket || isFunctionName(name) || /^(and|or|not)$/.test(name) ? whole : `${name}*(`,
      )
  );
}

/** Why the text cannot be a formula, found before parsing. */
function flaw(text: string): string | undefined {
  if (text.trim() === "") return "it is empty";
  const stray = /[^\p{L}\d_ .,+\-*/^%()<>=!?:]/u.exec(text)?.[0];
  if (stray === "|") return "write abs(x) for |x|";
  if (stray) {
    return `${quote(stray)} has no meaning in a formula${"[]{}".includes(stray) ? "; use round brackets" : ""}`;
  }
  if (/(?<![<>=!])=(?!=)/.test(text)) return 'give only the right side of "=", or compare with "=="';
  // mathjs would read these as a percentage and as a product.
  if (/%(?! *[\p{L}\d(.])/u.test(text)) return '"%" needs a value after it; write mod(a, b) for a remainder';
  if (/\p{L}\.\d/u.test(text)) return 'a "." follows a name; write "*" for a product';
  let depth = 0;
  for (const character of text) {
    if (character === "(" && ++depth > MOST_BRACKETS) return `its brackets nest more than ${MOST_BRACKETS} deep`;
    if (character === ")" && --depth < 0) return 'a ")" has no "(" before it';
  }
  return depth > 0 ? 'a "(" is never closed' : undefined;
}

const operator = (name: string, args: Syntax[]): Syntax => ({ kind: "operator", name, args });

function checkedCall(typed: string, args: Syntax[]): Syntax {
  if (!isFunctionName(typed)) throw new Error(`${quote(typed)} is not a function`);
  const name = SYNONYMS[typed] ?? typed;
  const [least, most] = ARITIES[name] ?? [1, 1];
  if (args.length >= least && args.length <= most) return { kind: "function", name, args };
  const count = least === most ? `${least} argument${least > 1 ? "s" : ""}` : `${least} to ${most} arguments`;
  throw new Error(
    `${typed} takes ${count}${name === "ml" ? ", as in ml(z, alpha, beta)" : ""}, but has ${args.length}`,
  );
}

function convert(node: MathNode, depth: number): Syntax {
  if (depth > MOST_DEPTH) throw new RangeError();
  const child = (inner: MathNode): Syntax => convert(inner, depth + 1);
  if (node.type === "ParenthesisNode") return child(node.content);
  if (node.type === "SymbolNode") return { kind: "name", name: node.name };
  if (node.type === "ConstantNode" && typeof node.value === "number") return { kind: "number", value: node.value };
  if (node.type === "ConditionalNode") {
    return operator("choose", [node.condition, node.trueExpr, node.falseExpr].map(child));
  }
  if (node.type === "FunctionNode") return checkedCall((node.fn as MathNode).name, node.args.map(child));
  if (node.type === "RelationalNode") {
    const operands = node.params.map(child);
    const links = node.conditionals.map((name, index) => operator(name, operands.slice(index, index + 2)));
    if (depth + links.length > MOST_DEPTH) throw new RangeError();
    return links.reduce((left, right) => operator("and", [left, right]));
  }
  const name = node.type === "OperatorNode" ? (node.fn as string) : "";
  if (name === "add" || name === "subtract") {
    // A long series is a chain as deep as it is long, so it is unwound without recursion.
    const terms: Syntax[] = [];
    let rest = node;
    for (; rest.fn === "add" || rest.fn === "subtract"; rest = rest.args[0]) {
      terms.push(rest.fn === "add" ? child(rest.args[1]) : operator("unaryMinus", [child(rest.args[1])]));
    }
    return operator("add", [child(rest), ...terms.reverse()]);
  }
  if (name === "unaryPlus") return child(node.args[0]);
  if (name === "mod" || name === "factorial") return checkedCall(name, node.args.map(child));
  if (OPERATORS.split(" ").includes(name)) return operator(name, node.args.map(child));
  throw new Error(`${quote(String(node))} is not mathematics of real numbers`);
}

/** What to tell the user of a failure of the parser. */
function explain(error: Error, text: string): string {
  if (error instanceof RangeError) return `its operations nest more than ${MOST_DEPTH} deep`;
  const position = Number(/\(char (\d+)\)/.exec(error.message)?.[1]);
  if (!position) return error.message;
  const before = text.slice(Math.max(0, position - 21), position - 1).trim();
  if (text[position - 1] === ",") {
    const hint = "A comma only separates the arguments of a built-in function: write 0.5 for 0,5, and u for u(x, t)";
    return `there is a comma after ${quote(before)}. ${hint}`;
  }
  const cause = error.message.replace(/ *\(char \d+\)/, "");
  return `${cause[0].toLowerCase()}${cause.slice(1)} ${before ? `after ${quote(before)}` : "at its start"}`;
}

const parsed = new Map<string, Syntax>();

/** Parses and checks a formula. `label` says what it is, such as "the source". Its names are looked up later. */
export function parseFormula(text: string, label: string): Syntax {
  const known = parsed.get(text);
  if (known) return known;
  if (text.length > MOST_CHARACTERS) {
    const size = `${text.length} characters, and the limit is ${MOST_CHARACTERS}`;
    throw new FractimeError("TOO_LARGE", `The formula for ${label} has ${size}. Use a callback instead.`);
  }
  const refusal = (reason: string): FractimeError =>
    new FractimeError("INVALID_FORMULA", `Cannot read the formula ${quote(text)} for ${label}: ${reason}.`);
  const plain = respell(text);
  const reason = flaw(plain);
  if (reason) throw refusal(reason);
  // A bare number needs no parser, which takes a tenth of a second to load.
  if (/^ *-?\d+(\.\d+)? *$/.test(plain)) return { kind: "number", value: Number(plain) };
  const mathjs = loadVendor<Mathjs>("mathjs");
  try {
    const syntax = convert(mathjs.parse(plain), 0);
    if (parsed.size >= MOST_CACHED) parsed.clear();
    parsed.set(text, syntax);
    return syntax;
  } catch (error) {
    throw refusal(explain(error as Error, plain));
  }
}

/** The derivative of an elementary function at x, by mathjs's rule. */
export function elementaryDerivative(name: string): Syntax {
  return convert(loadVendor<Mathjs>("mathjs").derivative(`${name}(x)`, "x", { simplify: false }), 0);
}
