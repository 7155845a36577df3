import type { Equation } from "../equation/equation.js";
import { resolveEquation } from "../equation/resolve.js";
import { FractimeError } from "../numerics/errors.js";
import { fem } from "../space/fem.js";
import { domainFacts } from "../space/geometry/facts.js";
import { DEFAULT_STEPS, graded, hasEqualSteps, type TimeMesh, uniform } from "../time/mesh.js";
import { linkOrder } from "../time/operators/order-reduction.js";
import type { Scheme } from "../time/scheme.js";
import { alikhanov } from "../time/schemes/alikhanov.js";
import type { Method, ProblemDescription } from "./description.js";
import { newton } from "./nonlinear/newton.js";
import { derivativesOf, leadingOrder, ordersOf, plannedSingularity } from "./regularity.js";

/** Beyond this the last steps take up most of the interval. It is reached below order 0.1 under `alikhanov`. */
const LARGEST_DEFAULT_GRADING = 20;

function refuse(message: string): never {
  throw new FractimeError("INCOMPATIBLE_METHOD", message);
}

/** The least grading that gives the scheme its full order, rate/σ. Order reduction meets the singularity t^(σ/2). */
function bestGrading(scheme: Scheme, equation: Equation): number {
  const gradings = equation.fields.map((field) => {
    const leading = leadingOrder(field);
    const singularity = plannedSingularity(field);
    const met = Math.max(singularity - leading + linkOrder(leading), singularity / Math.ceil(leading));
    return scheme.rate(ordersOf(equation)) / met;
  });
  return Math.min(LARGEST_DEFAULT_GRADING, Math.max(1, ...gradings));
}

function completeMesh(given: TimeMesh | undefined, scheme: Scheme, equation: Equation): TimeMesh {
  let mesh = given ?? (scheme.needsUniformMesh ? uniform : graded);
  const lacks = (option: string): boolean => mesh.optionNames.includes(option) && mesh.options[option] === undefined;
  if (lacks("steps") && mesh.options.stepSize === undefined) mesh = mesh.with({ steps: DEFAULT_STEPS });
  if (lacks("grading")) mesh = mesh.with({ grading: bestGrading(scheme, equation) });
  if (scheme.needsUniformMesh && mesh.name !== "uniform" && !hasEqualSteps(mesh.times(equation.finalTime))) {
    refuse(
      `${scheme} needs equal steps, which ${mesh} does not have. Use .mesh(uniform), or on this mesh alikhanov, l1 or dg.`,
    );
  }
  return mesh;
}

function checkScheme(scheme: Scheme, equation: Equation): void {
  const highest = Math.max(...ordersOf(equation));
  if (highest > scheme.maxOrder) {
    refuse(
      `${scheme} takes orders up to ${scheme.maxOrder}, but the equation has order ${highest}. Use alikhanov, bdf or dg.`,
    );
  }
  const reason = scheme.refusal?.(derivativesOf(equation));
  if (reason) refuse(`${reason}. alikhanov works here.`);
}

function checkSpace({ space }: Method, equation: Equation): void {
  if (!equation.domain) return;
  const reason = space.refusal(equation);
  if (reason) refuse(reason);
  for (const { operator } of equation.fields.flatMap((field) => field.terms)) {
    if (
      operator.kind !== "biharmonic" ||
      !(["x", "y", "z"] as const).some((axis) => operator.coefficient.dependsOn(axis))
    )
      continue;
    refuse("The biharmonic term is split into two Laplacians, so its coefficient may depend on time but not on place.");
  }
}

/** The equation, with the final time of a mesh that fixes one. */
function resolveWithMesh({ equation, method: { mesh } }: ProblemDescription): Equation {
  const finalTime = mesh?.finalTime;
  if (finalTime === undefined) return resolveEquation(equation, domainFacts);
  if (Math.abs((equation.finalTime ?? finalTime) / finalTime - 1) > 1e-12) {
    refuse(`The mesh ends at ${finalTime}, but .until() asks for ${equation.finalTime}. Drop one, or make them agree.`);
  }
  return resolveEquation({ ...equation, finalTime }, domainFacts);
}

/** Checks a problem and fills in the defaults of its method. A combination that makes no sense is refused here. */
export function prepareProblem(description: ProblemDescription): { equation: Equation; method: Method } {
  const equation = resolveWithMesh(description);
  const { scheme = alikhanov, space = fem, nonlinear = newton } = description.method;
  checkScheme(scheme, equation);
  const method = { mesh: completeMesh(description.method.mesh, scheme, equation), scheme, space, nonlinear };
  checkSpace(method, equation);
  const reason = nonlinear.refusal?.(method, equation);
  if (reason) refuse(`${reason}. newton works here.`);
  return { equation, method };
}
