import type { Part, PartKind } from "../numerics/part.js";
import { fem } from "../space/fem.js";
import { finiteDifference } from "../space/finite-difference.js";
import { finiteVolume } from "../space/finite-volume.js";
import { h1Mixed } from "../space/h1-mixed/h1-mixed.js";
import { legendre } from "../space/legendre/legendre.js";
import { mixed } from "../space/mixed.js";
import type { Space } from "../space/space.js";
import { weakGalerkin } from "../space/weak-galerkin/weak-galerkin.js";
import { geometric, graded, gradedThenUniform, listedPoints, uniform } from "../time/mesh.js";
import type { Scheme } from "../time/scheme.js";
import { alikhanov } from "../time/schemes/alikhanov.js";
import { bdf } from "../time/schemes/bdf.js";
import { dg } from "../time/schemes/dg.js";
import { fractionalCrankNicolson } from "../time/schemes/fractional-crank-nicolson.js";
import { grunwald } from "../time/schemes/grunwald.js";
import { h2n2 } from "../time/schemes/h2n2.js";
import { integratedL1 } from "../time/schemes/integrated-l1.js";
import { l1 } from "../time/schemes/l1.js";
import { l1CrankNicolson } from "../time/schemes/l1-crank-nicolson.js";
import { bnTheta, btTheta } from "../time/schemes/theta.js";
import { weightedAverage } from "../time/schemes/weighted-average.js";
import { wsgd } from "../time/schemes/wsgd.js";
import { lagged, linearized } from "./nonlinear/about-last-level.js";
import { discreteGradient } from "./nonlinear/discrete-gradient.js";
import { extrapolated } from "./nonlinear/extrapolated.js";
import { newton } from "./nonlinear/newton.js";
import { twoGrid } from "./nonlinear/two-grid.js";

/** Every built-in scheme. Saved problems, the table of what combines and its test all read these lists. */
export const SCHEMES: readonly Scheme[] = [
  l1,
  alikhanov,
  integratedL1,
  dg,
  grunwald,
  wsgd,
  bdf,
  btTheta,
  bnTheta,
  fractionalCrankNicolson,
  weightedAverage,
  h2n2,
  l1CrankNicolson,
];

/** Every built-in space. */
export const SPACES: readonly Space[] = [fem, finiteDifference, legendre, mixed, h1Mixed, finiteVolume, weakGalerkin];

const PARTS: Readonly<Record<PartKind, readonly Part[]>> = {
  mesh: [uniform, graded, gradedThenUniform, geometric, listedPoints],
  scheme: SCHEMES,
  space: SPACES,
  nonlinear: [newton, linearized, extrapolated, lagged, twoGrid, discreteGradient],
};

/** The built-in part of that name, without options. */
export function findPart(kind: PartKind, name: string): Part | undefined {
  return PARTS[kind].find((part) => part.name === name);
}
