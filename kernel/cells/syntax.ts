import type { BindingName, Node, SourceFile, Statement } from "@tslab/typescript-for-tslab";
import { ts } from "./tslab.js";

/** The syntax tree of a cell. */
export function parse(code: string): SourceFile {
  return ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
}

/** Every node under this one, parents before children and in the order of the source. */
export function descendants(root: Node): Node[] {
  const nodes: Node[] = [];
  const visit = (node: Node): void => {
    nodes.push(node);
    node.forEachChild(visit);
  };
  root.forEachChild(visit);
  return nodes;
}

/**
 * Writes `{ steps }` as `{ steps: steps }`, and the pattern `{ a: b }` as `{ "a": b }`. tslab turns the names of earlier
 * cells into properties of one object, and in the first forms it misses the variable or mistakes the key for one.
 */
export function spellOutKeys(code: string): string {
  let result = code;
  for (const node of descendants(parse(code)).filter(ts.isIdentifier).reverse()) {
    const { parent, text, end } = node;
    if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) {
      result = `${result.slice(0, end)}: ${text}${result.slice(end)}`;
    } else if (ts.isBindingElement(parent) && parent.propertyName === node) {
      result = `${result.slice(0, node.getStart())}"${text}"${result.slice(end)}`;
    }
  }
  return result;
}

/** Whether a cell awaits anywhere, also inside a function or a `for await`. */
export function usesAwait(code: string): boolean {
  return descendants(parse(code)).some(
    (node) => ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword,
  );
}

function boundNames(name: BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** The variables, functions and classes to which a statement gives a value. */
export function namesDefinedBy(statement: Statement): string[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name, initializer }) =>
      initializer ? boundNames(name) : [],
    );
  }
  const isNamed = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  return isNamed && statement.name ? [statement.name.text] : [];
}
