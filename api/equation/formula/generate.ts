import type { Points } from "../scalar-function.js";
import { type Expression, memoized, splitPower } from "./expression.js";
import { FUNCTIONS, type Numeric } from "./functions.js";

// Generated code is made only of the fixed fragments in this file, the keys of FUNCTIONS and counters. No text of the
// user's enters it. Numbers are passed as data, so that formulas of one shape share their optimised machine code.

/** Writes the value at each point to `out`, and returns whether all are finite. */
export type Kernel = (points: Points, out: Float64Array) => boolean;

/** Longer sums are evaluated in pieces, since the engine does not optimise very long functions. */
const TERMS_PER_PIECE = 24;
const LARGEST_UNROLLED_POWER = 12;
const MOST_CACHED = 2000;

const compiled = new Map<string, unknown>();

function instantiate<Code>(source: string): Code {
  if (!compiled.has(source)) {
    if (compiled.size >= MOST_CACHED) compiled.clear();
    const used = Object.keys(FUNCTIONS).filter((name) => source.includes(`${name}(`));
    compiled.set(
      source,
      new Function("functions", `"use strict"; const { ${used} } = functions; return ${source}`)(FUNCTIONS),
    );
  }
  return compiled.get(source) as Code;
}

/** Straight-line code for an expression, split into what is done once and what is done at each point. */
class Program {
  readonly once: string[] = [];
  readonly each: string[] = [];
  readonly numbers: number[] = [];
  readonly natives: Numeric[] = [];

  /** `read` gives the code for the nodes that come from outside; `varies` says which change from point to point. */
  constructor(
    private readonly read: (e: Expression) => string | undefined,
    private readonly varies: (e: Expression) => boolean,
  ) {}

  /** Emits a node and returns the name that holds its value. */
  readonly emit: (e: Expression) => string = memoized((e) => this.assign(this.read(e) ?? this.code(e), this.varies(e)));

  assign(code: string, atEachPoint: boolean): string {
    const name = `v${this.once.length + this.each.length}`;
    (atEachPoint ? this.each : this.once).push(`const ${name} = ${code};`);
    return name;
  }

  private code(e: Expression): string {
    if (e.kind === "number") return this.number(e.value);
    if (e.kind === "sum" || e.kind === "product") return this.chain(e);
    if (e.kind === "power") return this.power(e);
    const args = e.args.map((arg) => this.operand(arg));
    return e.native ? `natives[${this.natives.push(e.native.evaluate) - 1}](${args})` : `${e.name}(${args})`;
  }

  private number(value: number): string {
    return `numbers[${this.numbers.push(value) - 1}]`;
  }

  /** Equal numbers get a slot each, or the code would change whenever two parameters happen to agree. */
  private operand(e: Expression): string {
    return e.kind === "number" ? this.assign(this.number(e.value), false) : this.emit(e);
  }

  /** A sum or product, with the operands that are the same at all points combined beforehand. */
  private chain(e: Expression): string {
    const join = (operands: readonly Expression[], start: string[]): string => {
      if (e.kind === "sum") return [...start, ...operands.map((arg) => this.operand(arg))].join(" + ");
      const isDivisor = (arg: Expression): boolean => splitPower(arg)[1] === -1;
      const factors = [...start, ...operands.filter((arg) => !isDivisor(arg)).map((arg) => this.operand(arg))];
      return [factors.join(" * ") || "1", ...operands.filter(isDivisor).map((arg) => this.emit(arg.args[0]))].join(
        " / ",
      );
    };
    const fixed = e.args.filter((arg) => !this.varies(arg));
    if (fixed.length < 2 || !this.varies(e)) return join(e.args, []);
    return join(e.args.filter(this.varies), [this.assign(join(fixed, []), false)]);
  }

  private power(e: Expression): string {
    const base = this.operand(e.args[0]);
    const size = e.args[1].kind === "number" ? Math.abs(e.args[1].value) : Number.NaN;
    if (!Number.isInteger(2 * size) || size > LARGEST_UNROLLED_POWER) return `${base} ** ${this.operand(e.args[1])}`;
    const factors = Array<string>(Math.floor(size)).fill(base);
    if (!Number.isInteger(size)) factors.push(`Math.sqrt(${base})`);
    return e.args[1].value > 0 ? factors.join(" * ") : `1 / (${factors.join(" * ")})`;
  }
}

/** Compiles an expression to a function of the named variables. Values that are not finite are returned as they are. */
export function compileNumeric(root: Expression, variables: readonly string[]): Numeric {
  const program = new Program(
    (e) => (e.kind === "variable" ? `a${variables.indexOf(e.name)}` : undefined),
    () => false,
  );
  const result = program.emit(root);
  const parameters = variables.map((_, index) => `a${index}`);
  const source = `(numbers, natives) => (${parameters}) => { ${program.once.join("\n")} return ${result}; }`;
  return instantiate<(numbers: Float64Array, natives: Numeric[]) => Numeric>(source)(
    Float64Array.from(program.numbers),
    program.natives,
  );
}

/** Where a batch of points keeps a variable. */
function arrayOf(name: string): string {
  if (name.length === 1) return `points.coordinates[${"xyz".indexOf(name)}]`;
  const [first, second] = (name.match(/\d+/g) ?? []).map(Number);
  if (name.startsWith("gradient")) return `points.gradients[${first}][${second}]`;
  return name.startsWith("field") ? `points.fields[${first}]` : `points.normals[${first}]`;
}

const variesInSpace = (e: Expression): boolean => e.variables.some((name) => name !== "t");

/** A long sum as kernels that add their share to `out`. */
function piecesOf(series: Expression): Kernel[] {
  return Array.from({ length: Math.ceil(series.args.length / TERMS_PER_PIECE) }, (_, index) => {
    const args = series.args.slice(index * TERMS_PER_PIECE, (index + 1) * TERMS_PER_PIECE);
    return compileKernel({ ...series, args }, index > 0);
  });
}

/** Compiles an expression to one loop over a batch of points. */
export function compileKernel(root: Expression, accumulates = false): Kernel {
  const series: Kernel[][] = [];
  const read = (e: Expression): string | undefined => {
    if (e.kind === "variable") return e.name === "t" ? "points.t" : `${program.assign(arrayOf(e.name), false)}[i]`;
    if (e.kind !== "sum" || e.args.length <= TERMS_PER_PIECE || !variesInSpace(e)) return undefined;
    return `${program.assign(`sums[${series.push(piecesOf(e)) - 1}]`, false)}[i]`;
  };
  const program: Program = new Program(read, variesInSpace);
  const result = program.emit(root);
  const loop = instantiate<(...args: [Points, Float64Array, Float64Array, Numeric[], Float64Array[]]) => boolean>(
    `(points, out, numbers, natives, sums) => {
      ${program.once.join("\n")}
      let zero = 0;
      for (let i = 0, count = points.count; i < count; i++) {
        ${program.each.join("\n")}
        out[i] ${accumulates ? "+=" : "="} ${result};
        zero += ${result} * 0;
      }
      return zero === 0;
    }`,
  );
  const { natives } = program;
  const numbers = Float64Array.from(program.numbers);
  const sums = series.map((): Float64Array => new Float64Array(0));
  return (points, out) => {
    for (let index = 0; index < series.length; index++) {
      if (sums[index].length < points.count) sums[index] = new Float64Array(points.count);
      for (const piece of series[index]) piece(points, sums[index]);
    }
    return loop(points, out, numbers, natives, sums);
  };
}
