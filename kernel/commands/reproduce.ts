import { parseArgs } from "node:util";
import { type Executor, jupyter, paper, papers, setHost, slurm, threads } from "../../api/index.js";
import { Progress, type ProgressView, progressCaption } from "../progress.js";
import { positiveOption, refuse } from "./usage.js";

const options = {
  list: { type: "boolean" },
  full: { type: "boolean" },
  markdown: { type: "boolean" },
  on: { type: "string" },
  partition: { type: "string" },
  time: { type: "string" },
  url: { type: "string" },
  kernels: { type: "string" },
} as const;

type Placement = { full?: boolean } & Partial<Record<"on" | "partition" | "time" | "url" | "kernels", string>>;

const EXECUTOR_OF_OPTION = { partition: "slurm", time: "slurm", url: "jupyter", kernels: "jupyter" } as const;
const LOG_SECONDS = 10;

function chooseExecutor(placement: Placement): Executor | undefined {
  const { on = placement.full ? "threads" : undefined, partition, time, url } = placement;
  for (const [option, owner] of Object.entries(EXECUTOR_OF_OPTION)) {
    if (option in placement && on !== owner) refuse(`--${option} goes with --on ${owner}.`);
  }
  if (on === undefined) return undefined;
  if (on === "threads") return threads();
  if (on === "slurm") return slurm({ partition, time });
  if (on !== "jupyter") refuse(`--on must be threads, slurm or jupyter, but is "${on}".`);
  if (!url) refuse("--on jupyter needs the server's address, as in --url http://localhost:8888");
  return jupyter({ url, token: process.env.JUPYTER_TOKEN, kernels: positiveOption("kernels", placement.kernels) });
}

/** One line that is redrawn on a terminal, or a line now and then in a log. */
function standardErrorView(): ProgressView {
  const { stderr } = process;
  const clearLine = "\r\x1b[K";
  let nextLine = 0;
  return {
    draw: (label, fraction, seconds): void => {
      const caption = progressCaption(label, fraction, seconds);
      if (stderr.isTTY) {
        stderr.write(clearLine + caption.slice(0, stderr.columns - 1));
      } else if (seconds >= nextLine) {
        stderr.write(`${caption}\n`);
        nextLine = seconds + LOG_SECONDS;
      }
    },
    erase: (): void => {
      if (stderr.isTTY) stderr.write(clearLine);
      nextLine = 0;
    },
  };
}

/** `fractime reproduce`: prints each paper's published figures beside ours, and fails if a row does. */
export async function reproduce(args: string[]): Promise<void> {
  const { values, positionals: keys } = parseArgs({ args, options, allowPositionals: true });
  const chosen = keys.length > 0 ? keys.map((key) => paper(key)) : papers();
  if (values.list) {
    const width = Math.max(...chosen.map(({ key }) => key.length));
    for (const { key, title } of chosen) console.log(`${key.padEnd(width)}  ${title}`);
    return;
  }
  const { full = false, markdown } = values;
  const executor = chooseExecutor(values);
  const progress = new Progress(standardErrorView());
  setHost({ progress: (label) => progress.open(label) });

  const failing: string[] = [];
  for (const entry of chosen) {
    console.log(`${markdown ? "## " : ""}${entry.key}\n`);
    const table = executor ? await entry.reproduceOn(executor, { full }) : entry.reproduce({ full });
    console.log(`${markdown ? table.toMarkdown() : String(table)}\n`);
    const failures = table.rows.filter(({ verdict }) => verdict === "FAILS").length;
    if (failures > 0) failing.push(`${entry.key} (${failures} of ${table.rows.length})`);
  }
  if (failing.length > 0) throw new Error(`Rows fail in ${failing.join(", ")}.`);
}
