import { call, type Expression, nodesOf } from "./expression.js";
import { type Numeric, STEP_FUNCTIONS } from "./functions.js";
import { compileNumeric } from "./generate.js";

const SAMPLES = 4096;
const MOST_PER_SWITCH = 10_000;

/** The step functions of some variables inside the expressions, whose jumps are where those change branch. */
export function switchesOf(roots: readonly Expression[], variables: readonly string[] = ["t"]): Expression[] {
  return nodesOf(...roots)
    .filter((e) => e.kind === "call" && e.variables.some((name) => variables.includes(name)))
    .flatMap((e) => (e.name === "abs" ? [call("sign", e.args[0])] : STEP_FUNCTIONS.includes(e.name) ? [e] : []));
}

/** The jumps of a step function in (0, T), each found by bisection to the last bit. */
function jumpsOf(step: Numeric, finalTime: number): number[] {
  const jumps: number[] = [];
  let low = finalTime * 1e-100;
  for (let sample = 1; sample <= SAMPLES && jumps.length < MOST_PER_SWITCH; ) {
    const level = step(low);
    let high = (finalTime * sample) / SAMPLES;
    if (Object.is(step(high), level)) sample++;
    else {
      for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
        if (Object.is(step(middle), level)) low = middle;
        else high = middle;
      }
      // The jump lies between two neighbouring doubles, of which the user typed the shorter.
      jumps.push(String(low).length < String(high).length ? low : high);
    }
    low = high;
  }
  return jumps;
}

/** The times in (0, T), in order, at which one of the expressions changes branch everywhere at once. */
export function breakpointsOf(roots: readonly Expression[], finalTime: number): number[] {
  const times = [...new Set(switchesOf(roots))]
    .filter((e) => e.variables.length === 1)
    .flatMap((e) => jumpsOf(compileNumeric(e, ["t"]), finalTime))
    .filter((t) => t < finalTime * (1 - 1e-14))
    .sort((left, right) => left - right);
  return times.filter((t, index) => index === 0 || t - times[index - 1] > 1e-14 * t);
}
