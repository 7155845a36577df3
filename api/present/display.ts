/** One value in several media types, as Jupyter takes it. `text/plain` is always there. */
export type MimeBundle = { "text/plain": string } & Record<string, unknown>;

/** Something that shows itself when it ends a notebook cell. */
export interface Displayable {
  toMimeBundle(): Promise<MimeBundle>;
}
