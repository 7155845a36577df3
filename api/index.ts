export { runJob } from "./jobs.js";
export type { PaperParams } from "./papers/framework/definition.js";
export { Example, Paper, type ReproduceOptions } from "./papers/framework/paper.js";
export type { ReproducedRow, Verdict } from "./papers/framework/reproduction.js";
export { paper, papers } from "./papers/index.js";
export * from "./workbench.js";
