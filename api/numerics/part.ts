import { checkOptions, quote } from "./checks.js";
import { FractimeError } from "./errors.js";

/** The four choices that make a method. */
export type PartKind = "mesh" | "scheme" | "space" | "nonlinear";

/** What every mesh, scheme, space and nonlinear treatment has. Its name and options are enough to rebuild it. */
export interface Part<Kind extends PartKind = PartKind> {
  readonly kind: Kind;
  readonly name: string;
  /** The options that were given, without defaults. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly optionNames: readonly string[];
  /** The same part with some options replaced; `undefined` removes one. */
  with(options: Readonly<Record<string, unknown>>): this;
  /** The part as one would type it, such as `graded({ steps: 64 })`. */
  toString(): string;
}

/** A part that works bare (`graded`) or called with options (`graded({ steps: 64 })`). */
export type Configurable<Built extends Part, Options> = Built & ((options?: Options) => Built);

/** What a part adds to the members that all parts share. */
export type Behavior<Built extends Part> = Omit<Built, keyof Part>;

/** A long list, such as the times of an adaptive mesh, is only counted. */
function brief(value: unknown): string {
  return Array.isArray(value) && value.length > 6 ? `[${value.length} values]` : quote(value);
}

/** Makes a part. `build` checks the option values and runs once for each set of options, the empty one included. */
export function definePart<Built extends Part, Options extends object>(
  kind: Built["kind"],
  name: string,
  optionNames: readonly (keyof Options & string)[],
  build: (options: Options) => Behavior<Built>,
): Configurable<Built, Options> {
  const configure = (options: Readonly<Record<string, unknown>>): Configurable<Built, Options> => {
    const part = (changes: unknown = {}): Built => {
      checkOptions(name, changes, optionNames);
      const given = Object.entries({ ...options, ...(changes as object) }).filter(([, value]) => value !== undefined);
      return configure(
        Object.fromEntries(given.map(([key, value]) => [key, Array.isArray(value) ? [...value] : value])),
      );
    };
    const typed = Object.entries(options).map(([key, value]) => `${key}: ${brief(value)}`);
    const label = typed.length > 0 ? `${name}({ ${typed.join(", ")} })` : name;
    Object.defineProperty(part, "name", { value: name });
    Object.assign(part, build(Object.freeze(options) as Options), {
      kind,
      options,
      optionNames,
      with: part,
      toString: (): string => label,
      [Symbol.for("nodejs.util.inspect.custom")]: (): string => label,
    });
    return Object.freeze(part) as unknown as Configurable<Built, Options>;
  };
  return configure({});
}

const EXAMPLES: Record<PartKind, string> = { mesh: "graded", scheme: "alikhanov", space: "fem", nonlinear: "newton" };

/** Returns the value if it is a part of the given kind. */
export function checkPart<Built extends Part>(kind: Built["kind"], value: Built): Built {
  const actual = (value as Partial<Part> | null | undefined)?.kind;
  if (actual === kind) return value;
  const isPart = typeof value === "function" && actual !== undefined;
  const hint = isPart ? `${value}. Pass it to .${actual}() instead` : quote(value);
  throw new FractimeError("INVALID_ARGUMENT", `.${kind}() takes a part such as ${EXAMPLES[kind]}, but got ${hint}.`);
}
