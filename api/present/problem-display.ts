import { isModelProblem } from "../equation/model-problem.js";
import { equationLatex, equationText } from "../equation/typeset.js";
import type { Method, ProblemDescription } from "../solve/description.js";
import type { MimeBundle } from "./display.js";
import { escapeMarkdown, oneLine } from "./text.js";

const CAPTIONS = { mesh: "Time mesh", scheme: "Scheme", space: "Space", nonlinear: "Nonlinear" } as const;

/** The parts that were chosen or filled in. An equation without a domain has no use for a space. */
function choicesOf(
  description: ProblemDescription,
  method: Partial<Method>,
): { caption: string; part: string; mark: string }[] {
  const isOrdinary = !description.equation.domain && !isModelProblem(description.equation);
  return (Object.keys(CAPTIONS) as (keyof Method)[]).flatMap((kind) => {
    const isGiven = description.method[kind] !== undefined;
    if (method[kind] === undefined || (kind === "space" && isOrdinary && !isGiven)) return [];
    return [{ caption: CAPTIONS[kind], part: oneLine(String(method[kind])), mark: isGiven ? "" : " (default)" }];
  });
}

/**
 * A problem's typeset equation and its method, as plain text and as Markdown with display mathematics.
 * `method` has the defaults filled in. Without it, as for a problem that cannot be solved yet, only the user's choices
 * are listed. `notes` follow, such as why it cannot.
 */
export function describeProblem(
  description: ProblemDescription,
  method: Method | undefined,
  notes: readonly string[] = [],
): MimeBundle {
  const choices = choicesOf(description, method ?? description.method);
  const plain = choices.map(({ caption, part, mark }) => `${caption}: ${part}${mark}`);
  const marked = choices.map(({ caption, part, mark }) => `- ${caption}: \`${part.replaceAll("`", "'")}\`${mark}`);
  const formula = `$$\n${equationLatex(description.equation)}\n$$`;
  return {
    "text/plain": [equationText(description.equation), plain.join("\n"), ...notes].filter(Boolean).join("\n\n"),
    "text/markdown": [formula, marked.join("\n"), ...notes.map(escapeMarkdown)].filter(Boolean).join("\n\n"),
    "text/latex": formula,
  };
}
