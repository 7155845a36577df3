export { type ErrorCode, FractimeError } from "./numerics/errors.js";
export { type Host, type ProgressBar, setHost } from "./numerics/progress.js";
export { gamma } from "./numerics/special.js";
export type { Displayable, MimeBundle } from "./present/display.js";
export { writeWhole } from "./numerics/files.js";
