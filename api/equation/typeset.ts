import { needsNoBoundary } from "./boundary.js";
import type { Domain, EquationDescription } from "./description.js";
import { FieldWriter } from "./field-writer.js";
import { LATEX, type Notation, PLAIN } from "./formula/print.js";
import { isModelProblem, withModelTerms } from "./model-problem.js";
import { isDerivative, parameterValues } from "./params.js";

/** A caption and the mathematics beside it. */
type Line = readonly [caption: string, content: string];

const MOST_FIELDS = 12;

function region(domain: Domain, { pick, words, number }: Notation): string {
  if (domain.kind === "box") {
    return domain.bounds.map((ends) => `(${ends.map(number).join(", ")})`).join(pick(" \\times ", " × "));
  }
  if (domain.kind === "disk") {
    return words(
      `the disk of radius ${PLAIN.number(domain.radius)} around (${domain.center.map(PLAIN.number).join(", ")})`,
    );
  }
  if (domain.kind === "lShape") return words(`the L-shape of size ${PLAIN.number(domain.size)}`);
  return words(`a ${domain.dimension}D mesh of ${domain.cells.length} cells`);
}

function parametersOf(description: EquationDescription): Readonly<Record<string, number>> {
  try {
    // An implied alpha is worth a mention only where a formula uses it.
    return /alpha|α/.test(JSON.stringify(description.fields)) ? parameterValues(description) : description.params;
  } catch {
    return description.params;
  }
}

function statement(given: EquationDescription, notation: Notation): Line[] {
  const { pick, words } = notation;
  const isModel = isModelProblem(given);
  const { fields, domain, finalTime = 1 } = isModel ? withModelTerms(given) : given;
  const [equations, initial, boundary, exact]: string[][] = [[], [], [], []];
  const comma = pick(",\\quad ", ", ");
  for (const field of fields.slice(0, MOST_FIELDS)) {
    const writer = new FieldWriter(field, notation, fields.length > 1);
    const derivesSource = typeof field.exact !== "undefined" && !field.terms.some(({ kind }) => kind === "source");
    equations.push([writer.equation(derivesSource), ...writer.functionals()].join(comma));
    const isWave = field.terms.some((term) => isDerivative(term) && Number(term.order) > 1);
    const modelValues = [pick("\\sin(\\pi x)", "sin(pi*x)"), ...(isWave ? ["0"] : [])];
    const values = isModel ? modelValues : (field.initial ?? []).map((datum, index) => writer.show(datum, `u${index}`));
    if (values.length > 0) initial.push(writer.initial(values).join(comma));
    if (domain && !needsNoBoundary(field)) boundary.push(...writer.boundary());
    if (field.exact !== undefined) {
      const remark = `(${notation.name(writer.sourceName)}${words(" follows from it")})`;
      exact.push(writer.exact(field.exact), ...(derivesSource ? [remark] : []));
    }
  }
  if (fields.length > MOST_FIELDS) equations.push(words(`and ${fields.length - MOST_FIELDS} more fields`));
  const times = `0 < t ${pick("\\le", "≤")} ${notation.number(finalTime)}`;
  const params = Object.entries(parametersOf(given)).map(
    ([name, value]) => `${notation.name(name)} = ${notation.number(value)}`,
  );
  const sections: [string, string[]][] = [
    [isModel ? "Model problem" : fields.length > 1 ? "System" : "Equation", equations],
    ["Domain", [domain ? region(domain, notation) + comma + times : times]],
    ["Initial", initial],
    ["Boundary", boundary],
    ["Exact", exact],
    ["Parameters", params.length > 0 ? [params.join(comma)] : []],
  ];
  return sections.flatMap(([caption, lines]) => lines.map((line, index): Line => [index === 0 ? caption : "", line]));
}

/** The equation with its domain, data and parameters, as one `aligned` environment for display mathematics. */
export function equationLatex(description: EquationDescription): string {
  const lines = statement(description, LATEX).map(([caption, content]) => `&${LATEX.words(caption)} && ${content}`);
  return `\\begin{aligned}\n${lines.join(" \\\\\n")}\n\\end{aligned}`;
}

/** The equation with its domain, data and parameters, as lines of plain text. */
export function equationText(description: EquationDescription): string {
  const lines = statement(description, PLAIN);
  const width = Math.max(...lines.map(([caption]) => caption.length));
  return lines.map(([caption, content]) => `${caption.padEnd(width)}  ${content}`).join("\n");
}
