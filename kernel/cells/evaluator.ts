import type { Converter, ConvertResult } from "tslab/dist/converter.js";
import type { Executor } from "tslab/dist/executor.js";
import { CompileError } from "./errors.js";
import { type Interrupts, isTermination } from "./interrupts.js";
import { namesDefinedBy, parse, spellOutKeys, usesAwait } from "./syntax.js";
import { createConverter, createExecutor, ts } from "./tslab.js";

const CANNOT_FIND_MODULE = 2307;

/** Compiles the async functions of a cell to generators. The compiler's helper defers to `this.__awaiter`. */
function withGuardedAwaits(javascript: string): string {
  const compilerOptions = { target: ts.ScriptTarget.ES2016 };
  const { outputText } = ts.transpileModule(`const __cell = async () => {\n${javascript}\n};`, { compilerOptions });
  return `return (function () {\n${outputText}\nreturn __cell();\n}).call(exports.__helpers);`;
}

/** Type-checks and runs cells in one scope, with tslab's converter and executor. */
export class Evaluator {
  readonly executor: Executor;
  private readonly converter: Converter = createConverter({ isJS: false });
  private outcome: { value?: unknown; error?: unknown } = {};
  private typesOnly = false;

  constructor(private readonly interrupts: Interrupts) {
    const node: Converter = { ...this.converter, convert: (scope, code) => this.convert(scope, code) };
    this.executor = createExecutor(
      process.cwd(),
      { node, browser: node, close: node.close },
      {
        log: (value: unknown): void => {
          this.outcome.value = value;
        },
        error: (error: unknown, ...details: unknown[]): void => {
          // With details it is a complaint about a `@module` cell, which tslab registers all the same.
          if (details.length > 0) console.error(error, ...details);
          else this.outcome.error = error;
        },
      },
    );
    this.executor.locals.__helpers = {
      __awaiter: (self: unknown, values: unknown[] | undefined, _: unknown, body: () => Generator): Promise<unknown> =>
        interrupts.drive(Reflect.apply(body, self, values ?? [])),
    };
  }

  /** Runs a cell, and returns the value of its last expression, awaited. */
  async evaluate(code: string): Promise<unknown> {
    const before = { ...this.executor.locals };
    this.outcome = {};
    const succeeded = await this.interrupts.alreadyGuarded(() => this.executor.execute(code));
    const { value, error } = this.outcome;
    if (succeeded) return value;
    await this.keepFinishedPart(code, before);
    throw isTermination(error) ? this.interrupts.interrupt() : error;
  }

  private convert(scope: string, code: string): ConvertResult {
    const result = this.converter.convert(scope, spellOutKeys(code));
    if (result.diagnostics.length > 0) {
      // Positions must refer to the cell as it was typed.
      const { diagnostics } = this.converter.convert(scope, code);
      // The compiler remembers a failed import while it is in the cell, though the user may then supply the module.
      if (diagnostics.some((diagnostic) => diagnostic.code === CANNOT_FIND_MODULE)) {
        this.converter.convert(scope, 'import "fractime";');
      }
      throw new CompileError(code, diagnostics.length > 0 ? diagnostics : result.diagnostics);
    }
    if (this.typesOnly) return { ...result, output: "" };
    // The first cell, which has no scope yet, is the kernel's own and must run.
    if (scope) this.interrupts.throwIfInterrupted();
    if (!result.output || !usesAwait(code)) return result;
    return { ...result, output: withGuardedAwaits(result.output), hasToplevelAwait: true };
  }

  /**
   * tslab clears a cell's names before it runs, and forgets their types if it fails. Here the definitions that
   * the cell finished stay, and the other names get back the values that they had.
   */
  private async keepFinishedPart(code: string, before: Record<string, unknown>): Promise<void> {
    const { locals } = this.executor;
    const { statements } = parse(code);
    const unfinished = statements.find((statement) =>
      namesDefinedBy(statement).some((name) => locals[name] === undefined),
    );
    const end = unfinished?.pos ?? code.length;
    this.typesOnly = true;
    const declared = await this.executor.execute(code.slice(0, end)).catch(() => false);
    this.typesOnly = false;
    const lost = statements.filter((statement) => !declared || statement.pos >= end).flatMap(namesDefinedBy);
    for (const name of Object.keys(before)) {
      if (locals[name] === undefined || lost.includes(name)) locals[name] = before[name];
    }
  }
}
