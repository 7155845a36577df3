/* The public API apart from the papers, which are written with it. */

export { dirichlet, neumann, nonlocal, pointMass, robin, zeroFlux } from "./equation/data.js";
export type {
  BoundaryCondition,
  Data,
  Domain,
  Nonlocal,
  Order,
  Place,
  PointMass,
  Variables,
} from "./equation/description.js";
export { type ErrorCode, FractimeError } from "./numerics/errors.js";
export { writeWhole } from "./numerics/files.js";
export { type Complex, mittagLeffler } from "./numerics/mittag-leffler.js";
export { type Host, type ProgressBar, setHost } from "./numerics/progress.js";
export { gamma } from "./numerics/special.js";
export { Chart, type ChartSpec } from "./present/chart.js";
export { type PlotOptions, plot } from "./present/charts/plot.js";
export type { Tabular } from "./present/data/columns.js";
export type { DataFrame } from "./present/data/frame.js";
export type { Displayable, MimeBundle } from "./present/display.js";
export { plotDomain } from "./present/domain-chart.js";
export { mimeBundleOf } from "./present/mime-bundle.js";
export { type ReadDataOptions, readData } from "./present/read-data.js";
export type { PlaceAndTime } from "./present/solution.js";
export { Flux, Solution } from "./present/solution.js";
export type { TimeSelection } from "./present/solutions/moments.js";
export type { Quadrature } from "./present/solutions/quadrature.js";
export type { SamplePoints } from "./present/solutions/reading.js";
export type {
  ErrorHistoryOptions,
  MethodNames,
  SolutionErrorOptions,
  SolutionPlotOptions,
} from "./present/solutions/result.js";
export { Table, type TableOptions } from "./present/table.js";
export type { LatexOptions } from "./present/tables/latex.js";
export type { Column, NumberFormat } from "./present/tables/layout.js";
export { caputo, type Derivative, type DerivedFunction, riemannLiouville } from "./problem/derivative.js";
export { Problem } from "./problem/problem.js";
export { SampledDerivative, type SampleOptions, type Samples } from "./problem/sampled-derivative.js";
export { fromJSON, problem, system } from "./problem/start.js";
export type { DistributedOptions, MemoryOptions } from "./problem/terms.js";
export type { ErrorOptions, Norm, Stats } from "./solve/computed.js";
export type { SolveOptions, StepProgress } from "./solve/description.js";
export { lagged, linearized } from "./solve/nonlinear/about-last-level.js";
export { discreteGradient } from "./solve/nonlinear/discrete-gradient.js";
export { extrapolated } from "./solve/nonlinear/extrapolated.js";
export { newton } from "./solve/nonlinear/newton.js";
export type { NonlinearTreatment } from "./solve/nonlinear/treatment.js";
export { twoGrid } from "./solve/nonlinear/two-grid.js";
export { type FemOptions, fem } from "./space/fem.js";
export { type FiniteDifferenceOptions, finiteDifference } from "./space/finite-difference.js";
export { type FiniteVolumeOptions, finiteVolume } from "./space/finite-volume.js";
export { box, disk, interval, lShape, type MeshData, meshFrom, rectangle } from "./space/geometry/domains.js";
export { readGmsh } from "./space/geometry/gmsh.js";
export { type H1MixedOptions, h1Mixed } from "./space/h1-mixed/h1-mixed.js";
export { type LegendreOptions, legendre } from "./space/legendre/legendre.js";
export { type MixedOptions, mixed } from "./space/mixed.js";
export type { CellRule, Projection, Space } from "./space/space.js";
export { type WeakGalerkinOptions, weakGalerkin } from "./space/weak-galerkin/weak-galerkin.js";
export type { CompareOptions } from "./study/compare.js";
export type { ConvergenceOptions } from "./study/convergence.js";
export { type Executor, type Job, type Outcome, type RunOptions, runJobs } from "./study/executors/executor.js";
export { type JupyterOptions, jupyter } from "./study/executors/jupyter.js";
export { slurm } from "./study/executors/slurm.js";
export type { SlurmOptions } from "./study/executors/slurm-options.js";
export { type ThreadsOptions, threads } from "./study/executors/threads.js";
export type { FitOptions } from "./study/fitting/options.js";
export { Fit } from "./study/fitting/result.js";
export type { ConvergenceRow } from "./study/refinement/series.js";
export type { ProblemJSON } from "./study/serialize.js";
export { Stability, type StabilityOptions, type StabilityPlotOptions, stability } from "./study/stability.js";
export type { Grid, SweepOptions } from "./study/sweep.js";
export type { Measure } from "./study/sweeping/case.js";
export type { SweepRow } from "./study/sweeping/sweep-table.js";
export type { GeneratingFunction } from "./time/generating-function.js";
export { geometric, graded, gradedThenUniform, points, type TimeMesh, uniform } from "./time/mesh.js";
export type { Scheme } from "./time/scheme.js";
export { alikhanov } from "./time/schemes/alikhanov.js";
export { bdf } from "./time/schemes/bdf.js";
export { defineScheme, type SchemeDefinition, type WeightsRequest } from "./time/schemes/define-scheme.js";
export { dg } from "./time/schemes/dg.js";
export { fractionalCrankNicolson } from "./time/schemes/fractional-crank-nicolson.js";
export { grunwald } from "./time/schemes/grunwald.js";
export { h2n2 } from "./time/schemes/h2n2.js";
export { integratedL1 } from "./time/schemes/integrated-l1.js";
export { l1 } from "./time/schemes/l1.js";
export { l1CrankNicolson } from "./time/schemes/l1-crank-nicolson.js";
export { bnTheta, btTheta } from "./time/schemes/theta.js";
export { weightedAverage } from "./time/schemes/weighted-average.js";
export { wsgd } from "./time/schemes/wsgd.js";
