// The one place that names Danfo's package. In the built declarations it points at dist/vendor/danfo-types.
export type { DataFrame as DanfoFrame } from "danfojs-node";
