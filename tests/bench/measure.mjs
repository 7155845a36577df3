// Starts the processes that the benchmark times. Each figure comes from a process of its own.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function outputOf(program, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args.map(String), {
    encoding: "utf8",
    cwd: here("."),
    ...options,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stdout + stderr}`);
  return stdout;
}

const resultOf = (...command) =>
  JSON.parse(
    outputOf(...command)
      .split("\n")
      .findLast((line) => line.startsWith("{")),
  );

/** The run whose time is the median of several. */
export function median(runs, measure) {
  const results = Array.from({ length: runs }, measure).sort((a, b) => a.seconds - b.seconds);
  return results[Math.floor(runs / 2)];
}

export const fractime = (...args) => resultOf(process.execPath, [here("cases.mjs"), ...args]);

/** Debian's SciPy. A pinned OpenBLAS kernel would slow it, so it picks its own. */
export function scipy(...args) {
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  return resultOf(process.env.FRACTIME_PYTHON ?? "/usr/bin/python3", [here("peers/scipy_peer.py"), ...args], { env });
}

export function freefem(script, ...args) {
  const env = { FF_LOADPATH: "/usr/lib/freefem++", ...process.env };
  return resultOf("FreeFem++-nw", ["-v", 0, script, ...args], { cwd: here("peers"), env });
}

/** The time from starting Node to its exit. */
export function processTime(code) {
  const started = performance.now();
  outputOf(process.execPath, ["--input-type=module", "--eval", code]);
  return { seconds: (performance.now() - started) / 1000 };
}
