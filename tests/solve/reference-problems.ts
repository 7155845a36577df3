import { problem, system } from "../../api/index.js";

const field = (order, reaction, ...initial) =>
  problem()
    .caputo(order)
    .reaction(reaction)
    .initial(...initial);
const brusselator = (orders, ...velocity) =>
  system({ x: field(orders[0], "1 - 4*x + x^2*y", 1.2, ...velocity), y: field(orders[1], "3*x - x^2*y", 2.8) });

/** The equations behind datasets/fode-references.csv. */
export const referenceProblems = {
  relaxation: field(0.5, "-u", 1),
  "stiff-relaxation": field(0.6, "-10*u", 1),
  diethelm: field(0.3, "-u^1.5", 0)
    .source("40320*t^(8-alpha)/gamma(9-alpha) - 3*gamma(5+alpha/2)*t^(4-alpha/2)/gamma(5-alpha/2)")
    .source("9*gamma(1+alpha)/4 + (1.5*t^(alpha/2) - t^4)^3"),
  brusselator: brusselator([0.7, 0.7]),
  "van-der-pol": system({ x: field(0.9, "y", 0), y: field(0.9, "-x + 10*(1-x^2)*y", -2) }),
  "brusselator-two-orders": brusselator([1.3, 0.8], 1),
  "six-term": problem()
    .caputo(3)
    .caputo(2.5)
    .caputo(2)
    .caputo(1, 4)
    .caputo(0.5)
    .absorption(4)
    .source("6*cos(t)")
    .initial(1, 1, -1),
  "bagley-torvik": problem().caputo(2).caputo(1.5).absorption(1).source("t <= 1 ? 8 : 0").initial(0, 0),
  sir: system({ S: field(0.9, "-0.4*S*I", 0.999), I: field(0.8, "0.4*S*I - 0.04*I", 0.001), R: field(1, "0.04*I", 0) }),
  chua: system({
    x: field(0.93, "10.725*(y - x + 0.7872*x + 0.1927*(abs(x+1) - abs(x-1)))", 0.2),
    y: field(0.99, "x - y + z", -0.1),
    z: field(0.92, "-10.593*y - 0.268*z", 0.1),
  }),
};
