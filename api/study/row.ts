/** The columns of a study's row that hold text. Parameters and measured values, under any other name, are numbers. */
export type StudyRow = {
  readonly scheme?: string;
  readonly mesh?: string;
  readonly space?: string;
  readonly nonlinear?: string;
  readonly norm?: string;
  readonly over?: string;
  readonly field?: string;
  /** Why the case failed. Absent if it did not. */
  readonly reason?: string;
} & { readonly [name: string]: number };
