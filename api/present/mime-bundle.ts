import { columnsOf, type DanfoInternals, isDanfo, type Tabular } from "./data/columns.js";
import type { Displayable, MimeBundle } from "./display.js";
import { isDomain, plotDomain } from "./domain-chart.js";
import { layColumns } from "./tables/layout.js";
import { htmlTable, plainTable } from "./tables/writers.js";
import { counted } from "./text.js";

/** A longer frame is displayed without its middle, and a wider one without its last columns. */
const FRAME_ROWS = 20;
const FRAME_COLUMNS = 30;

function frameBundle(frame: DanfoInternals): MimeBundle {
  // The formats are chosen from the rows that show, so a frame of a million rows displays at once.
  const ends = <Entry>(list: readonly Entry[]): readonly Entry[] =>
    list.length <= FRAME_ROWS ? list : [...list.slice(0, FRAME_ROWS), ...list.slice(-FRAME_ROWS)];
  const { $isSeries, $columns, $index, $data } = frame;
  const columns = columnsOf({ $isSeries, $columns, $data: ends($data) } as unknown as Tabular);
  const lists = [ends($index), ...columns.values()];
  const rows = lists[0].map((_, row) => lists.map((list) => list[row]));
  const titles = ["", ...columns.keys()].slice(0, FRAME_COLUMNS + 1);
  const laid = layColumns(
    titles.map((title, index) => ({ key: String(index), title })),
    rows,
  );
  const size = `${counted($data.length, "row")} × ${counted(columns.size, "column")}`;
  const layout = { columns: laid, rows, warnings: [], notes: [], size };
  return { "text/plain": plainTable(layout, FRAME_ROWS), "text/html": htmlTable(layout, FRAME_ROWS) };
}

/**
 * How a value shows in a notebook: a result of fractime, a Danfo frame or series, or a domain. Undefined for any other.
 * @example
 * (await mimeBundleOf(disk()))?.["image/png"];
 */
export async function mimeBundleOf(value: unknown): Promise<MimeBundle | undefined> {
  if (typeof (value as Partial<Displayable> | null | undefined)?.toMimeBundle === "function") {
    return (value as Displayable).toMimeBundle();
  }
  if (isDanfo(value)) return frameBundle(value);
  if (!isDomain(value)) return undefined;
  const chart = plotDomain(value);
  return { ...(await chart.toMimeBundle()), "text/plain": String(chart.spec.description) };
}
