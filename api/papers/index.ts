import { checkChoice } from "../numerics/checks.js";
import { alikhanovLinearized } from "./alikhanov-linearized.js";
import { cableThetaFem } from "./cable-theta-fem.js";
import { cableWeightedAverage } from "./cable-weighted-average.js";
import { coupledMixed } from "./coupled-mixed.js";
import { dgVariableCoefficients } from "./dg-variable-coefficients.js";
import { distributedH1Mixed } from "./distributed-h1-mixed.js";
import { distributedL1 } from "./distributed-l1.js";
import { fastDg } from "./fast-dg.js";
import { finiteVolumeDg } from "./finite-volume-dg.js";
import { fokkerPlanck } from "./fokker-planck.js";
import { fourthOrderWave } from "./fourth-order-wave.js";
import { fractionalCrankNicolsonPaper } from "./fractional-crank-nicolson.js";
import type { PaperDefinition } from "./framework/definition.js";
import { Paper } from "./framework/paper.js";
import { integratedL1Paper } from "./integrated-l1.js";
import { kirchhoffWave } from "./kirchhoff-wave.js";
import { legendreMixedWave } from "./legendre-mixed-wave.js";
import { nonlocalDiffusion } from "./nonlocal-diffusion.js";
import { thetaQuadrature } from "./theta-quadrature.js";
import { twoGridH2n2 } from "./two-grid-h2n2.js";
import { waterWave } from "./water-wave.js";
import { weakGalerkinPaper } from "./weak-galerkin.js";

const DEFINITIONS: readonly PaperDefinition[] = [
  alikhanovLinearized,
  integratedL1Paper,
  fokkerPlanck,
  dgVariableCoefficients,
  fastDg,
  distributedL1,
  nonlocalDiffusion,
  thetaQuadrature,
  cableThetaFem,
  cableWeightedAverage,
  fractionalCrankNicolsonPaper,
  coupledMixed,
  distributedH1Mixed,
  waterWave,
  finiteVolumeDg,
  weakGalerkinPaper,
  kirchhoffWave,
  fourthOrderWave,
  legendreMixedWave,
  twoGridH2n2,
];

/**
 * All the papers whose methods and tables fractime recomputes.
 * @example
 * papers().map(({ key }) => key);
 */
export function papers(): Paper[] {
  return DEFINITIONS.map((definition) => new Paper(definition));
}

/**
 * One paper, by its key.
 * @example
 * paper("alikhanov-linearized").reproduce();
 */
export function paper(key: string): Paper {
  const keys = DEFINITIONS.map((definition) => definition.key);
  return new Paper(DEFINITIONS[keys.indexOf(checkChoice("The key of a paper", key, keys))]);
}
