import type { Problem } from "../../problem/problem.js";

/** The parameters of one run, under the names that the paper's tables use. */
export type PaperParams = Readonly<Record<string, number | string | undefined>>;

/** One entry of a published table. */
export interface PublishedRow {
  readonly example: string;
  /** Null for a case that the paper does not have. */
  readonly table: string | null;
  readonly params: Readonly<Record<string, number | string>>;
  readonly quantity: string;
  readonly published: number | null;
  /** From a separate implementation of the method. */
  readonly independent: number | null;
  readonly status: "match" | "near" | "differs" | "misprint" | "unchecked" | "independent";
}

/** One example of a paper. */
export interface ExampleDefinition<Params = PaperParams> {
  readonly title: string;
  /** Every parameter, with a cheap default. One whose default follows from the others is `undefined`. */
  readonly defaults: Params;
  /** The values allowed for each parameter that is a word. */
  readonly choices?: Readonly<Record<string, readonly string[]>>;
  /** Absent for an example that solves no equation. */
  problem?(params: Params): Problem;
  /** A function for each quantity, so that a table computes only the one that it shows. */
  quantities(params: Params): Readonly<Record<string, () => number>>;
}

/** A paper: its citation, its examples, and what is known about its tables. */
export interface PaperDefinition {
  readonly key: string;
  readonly title: string;
  readonly authors: string;
  /** Absent where the text gives none. */
  readonly year?: number;
  /** The equation and the method, in one sentence. */
  readonly summary: string;
  /** Conventions that the tables need but the paper does not state, and tables that cannot be reproduced. */
  readonly notes: readonly string[];
  readonly examples: Readonly<Record<string, ExampleDefinition>>;
  /** Whether a row belongs to the default selection, which takes a few seconds in all. */
  isQuick(row: PublishedRow): boolean;
  /** Why a row's published value is not met: for the statuses near, differs and misprint. */
  reason?(row: PublishedRow): string | undefined;
  /** For a row too large to run even in a full reproduction: cheaper parameters that stand in, or none, and why. */
  substitute?(row: PublishedRow): { readonly params?: PaperParams; readonly reason: string } | undefined;
}

/** Ties an example's functions to the type of its defaults. */
export function example<Params extends object>(definition: ExampleDefinition<Params>): ExampleDefinition {
  return definition as unknown as ExampleDefinition;
}

/** The default of a numeric parameter that follows from the others. */
export const derived = undefined as number | undefined;

/** A function that computes its value at the first call only. */
export function once<Value>(compute: () => Value): () => Value {
  let result: { value: Value } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}
