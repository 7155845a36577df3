// The AssemblyScript side of ../kernels.ts, which documents each export.
export { resample, stencil } from "./grids";
export { substitute } from "./panels";
export { combine, multiply, multiplyRows } from "./products";
export { addMagnitudes, dot, maxNorm, mix } from "./vectors";
