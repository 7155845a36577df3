// The one place that names Danfo's package. scripts/vendor/danfo.mjs ships this file pointing at a copy of its types.
export type { DataFrame as DanfoFrame, Series } from "danfojs-node";
