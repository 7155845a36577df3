import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import {
  alikhanov,
  btTheta,
  defineScheme,
  graded,
  jupyter,
  l1,
  problem,
  runJob,
  setHost,
  slurm,
  threads,
  uniform,
} from "../../api/index.js";
import { portableSource } from "../../api/study/sweeping/portable-function.js";
import { refusal, scratchFolder, stallsAtLargeAlpha } from "./support.js";

const folder = scratchFolder();
const decay = (alpha, k) => problem().caputo(alpha).params({ k }).reaction("-k*u").exact("1 + t^alpha");
const p = decay(0.5, 1);

/** Runs jobs here, but through JSON text, as a remote executor does. It counts them. */
function viaText() {
  const copy = (value) => JSON.parse(JSON.stringify(value));
  const executor = {
    name: "viaText",
    count: 0,
    async run(jobs, { report, signal }) {
      for (const [index, job] of jobs.entries()) {
        if (signal.aborted) return;
        executor.count++;
        report(index, copy(runJob(copy(job))));
      }
    },
  };
  return executor;
}

afterEach(() => setHost());

test("threads give the numbers of single solves, and a failed case does not stop the others", async () => {
  const measure = (solution, { k }) => ({ scaled: k * solution.at({ t: 0.5 }) });
  const table = await p.sweep({ alpha: [0.3, -1, 0.6], k: [1, 2], steps: 16 }, { measure });
  expect(table.rows).toHaveLength(6);
  expect(table.notes).toEqual([]);
  for (const row of table.rows.filter(({ alpha }) => alpha > 0)) {
    const single = decay(row.alpha, row.k)
      .mesh(graded({ steps: 16 }))
      .solve();
    expect(row).toEqual({
      alpha: row.alpha,
      k: row.k,
      steps: 16,
      error: single.error(),
      scaled: row.k * single.at({ t: 0.5 }),
    });
  }
  expect(table.rows[2]).toEqual({ alpha: -1, k: 1, steps: 16, reason: expect.stringContaining("-1") });
  expect(table.warnings).toEqual([expect.stringContaining("2 of 6 cases failed")]);
});

test("parts, their options, the final time and the norm can be swept", async () => {
  const grid = { scheme: [btTheta], theta: [0, 0.2], T: [2], over: ["max", "final"], steps: [8] };
  const { rows } = await p.sweep(grid, { on: viaText() });
  const single = p
    .scheme(btTheta({ theta: 0.2 }))
    .until(2)
    .mesh(uniform({ steps: 8 }))
    .solve();
  expect(rows[3]).toEqual({
    warning: single.warnings.join(" "),
    scheme: "btTheta",
    theta: 0.2,
    T: 2,
    over: "final",
    steps: 8,
    error: single.error({ over: "final" }),
  });
});

test("several steps give orders, and a heat map over order and grading", async () => {
  const table = await p
    .scheme(alikhanov)
    .sweep({ alpha: [0.4, 0.8], steps: [128, 256], grading: [2, 6] }, { on: viaText() });
  for (const { alpha, grading, steps, order } of table.rows) {
    if (steps === 128) expect(order).toBeNull();
    else expect(Math.abs(order - Math.min(2, alpha * grading))).toBeLessThan(0.15);
  }
  expect(JSON.stringify(table.plot().spec)).toContain('"rect"');
});

test("a reference run stands in for the exact solution", async () => {
  const relaxation = problem().caputo(0.5).reaction("-u").initial(1);
  const options = { reference: { steps: 256 } };
  const { rows } = await relaxation.sweep({ steps: [8, 16] }, { ...options, on: viaText() });
  expect(rows.map((row) => row.error)).toEqual(
    relaxation.convergence({ steps: [8, 16], ...options }).rows.map((row) => row.error),
  );
});

describe("measure", () => {
  test("may capture variables, and then runs in the calling thread", async () => {
    const t = 0.25;
    for (const on of [undefined, threads()]) {
      const table = await p.sweep({ k: [2] }, { on, measure: (solution) => solution.at({ t }) });
      expect(table.rows[0].measure).toBe(decay(0.5, 2).solve().at({ t }));
      expect(table.notes[0]).toContain("uses t from outside");
    }
  });

  const outside = 1;
  test.each([
    [({ times }, { k = 2, ...rest }) => Math.max(...times.map((outside) => outside * k)) + rest.outside, true],
    [
      {
        method(solution) {
          return solution.at({});
        },
      }.method,
      true,
    ],
    [(solution) => (solution.times.length > 1e9 ? outside : 0), false],
    [() => ({ outside }), false],
    [() => typeof process, false],
    [
      function usesThis() {
        return this.k;
      },
      false,
    ],
    [
      function named() {
        return named.k;
      },
      false,
    ],
    [((k) => k).bind(null, 1), false],
  ])("is sent only if it captures nothing: %s", async (measure, isSent) => {
    expect("source" in (await portableSource(measure))).toBe(isSent);
  });

  test("values that JSON lacks arrive unchanged, and unusable ones are reasons", async () => {
    const measure = (_, { k }) =>
      [{ a: Number.NaN, b: -Infinity, c: -0, d: "text" }, undefined, { list: [1] }, { k: 0 }][k];
    const { rows } = await p.sweep({ k: [0, 1, 2, 3], steps: 2 }, { on: viaText(), measure });
    expect(rows[0]).toMatchObject({ a: Number.NaN, b: -Infinity, c: -0, d: "text" });
    expect(rows.slice(1).map((row) => row.reason)).toEqual(
      [/undefined/, /"list"/, /grid sets/].map((text) => expect.stringMatching(text)),
    );
  });
});

test("a callback or a user's scheme runs in the calling thread by default, and an executor says why it cannot", async () => {
  const own = defineScheme({ name: "euler", generatingFunction: (power) => [{ polynomial: [1, -1], power }], rate: 1 });
  const withCallback = problem()
    .caputo(0.5)
    .reaction(({ u }) => -u)
    .initial(1);
  for (const [local, reason] of [
    [withCallback, /terms\[1\].value is a callback/],
    [p.scheme(own), /"euler" is your own/],
  ]) {
    const { rows } = await local.sweep({ T: [1] }, { measure: (solution) => solution.at({}) });
    expect(rows[0].measure).toBe(local.solve().at({}));
    const error = await refusal(() => local.sweep({ T: [1] }, { on: threads() }));
    expect(error).toMatchObject({ code: "NOT_SERIALIZABLE", message: expect.stringMatching(reason) });
  }
  const error = await refusal(() => p.sweep({ k: [1] }, { on: viaText(), measure: () => folder.length }));
  expect(error.message).toContain("uses folder from outside");
});

test("the host sees progress, and its interrupt stops busy threads and keeps the finished rows", async () => {
  const stop = new AbortController();
  const fractions = [];
  const update = (fraction) => {
    if (fractions.push(fraction) === 2) stop.abort();
  };
  setHost({ signal: () => stop.signal, progress: () => ({ update, close() {} }) });
  const options = { on: threads({ workers: 2 }), measure: stallsAtLargeAlpha };
  const error = await refusal(() =>
    problem()
      .caputo(0.5)
      .sweep({ alpha: [0.9, 0.3, 0.4, 0.9], steps: 4 }, options),
  );
  expect(fractions).toEqual([0.25, 0.5]);
  expect(error).toMatchObject({ code: "INTERRUPTED", partial: { rows: [{ alpha: 0.3 }, { alpha: 0.4 }] } });
});

describe("a checkpoint", () => {
  test("resumes an interrupted sweep, past a torn line, also with a larger grid", async () => {
    const checkpoint = join(folder, "resume.jsonl");
    const stop = new AbortController();
    const solved = [];
    const measure = (solution, { k }) => {
      if (solved.push(k) === 2) stop.abort();
      return solution.at({});
    };
    const error = await refusal(() =>
      p.sweep({ k: [1, 2, 3], scheme: [l1] }, { checkpoint, measure, signal: stop.signal }),
    );
    expect(error.partial.rows).toHaveLength(2);
    appendFileSync(checkpoint, '{"key":"12');
    const grid = { scheme: [l1], k: [4, 3, 2, 1] };
    const resumed = await p.sweep(grid, { checkpoint, measure });
    expect((await p.sweep(grid, { checkpoint, measure })).rows).toEqual(resumed.rows);
    expect(solved).toEqual([1, 2, 4, 3]);
    expect(resumed.rows).toEqual((await p.sweep(grid, { measure })).rows);
  });

  test("of version 1 is still read", async () => {
    const checkpoint = join(folder, "old.jsonl");
    copyFileSync(new URL("fixtures/checkpoint-v1.jsonl", import.meta.url), checkpoint);
    const on = viaText();
    const { rows } = await p.sweep({ scheme: [l1], steps: [4, 8, 16] }, { on, checkpoint });
    expect(on.count).toBe(1);
    expect(rows[0].error).toBeCloseTo(
      p
        .scheme(l1)
        .mesh(graded({ steps: 4 }))
        .solve()
        .error(),
      10,
    );
  });

  test("of anything else is refused and left alone", async () => {
    const checkpoint = join(folder, "other.jsonl");
    await p.sweep({ steps: [4] }, { on: viaText(), checkpoint });
    const ours = readFileSync(checkpoint, "utf8");
    for (const [content, study, options, pattern] of [
      [ours, decay(0.5, 2), {}, /different problem/],
      [ours, p.scheme(l1), {}, /different problem/],
      [ours, p, { over: "final" }, /different problem/],
      [ours, p, { measure: () => 1 }, /different problem/],
      [ours.replace('"version":1', '"version":2'), p, {}, /version 2/],
      ["t,u\n0,1", p, {}, /not a checkpoint/],
    ]) {
      writeFileSync(checkpoint, content);
      expect((await refusal(() => study.sweep({ steps: [4] }, { ...options, checkpoint }))).message).toMatch(pattern);
      expect(readFileSync(checkpoint, "utf8")).toBe(content);
    }
  });
});

test.each([
  [() => p.sweep({ alhpa: [0.3] }), /Did you mean "alpha"/],
  [() => p.sweep({ k: [] }), /one or more/],
  [() => p.sweep({ k: [1] }, { mesure: () => 1 }), /Did you mean "measure"/],
  [() => p.sweep({ k: [1], measure: () => 1 }), /second argument/],
  [() => p.sweep({ k: [1] }, { on: "threads" }), /must be threads\(\)/],
  [() => p.sweep({ scheme: [graded] }), /takes a part such as alikhanov/],
  [() => p.sweep({ k: new Float64Array(1000), T: new Float64Array(1000) }), /1000000 cases/],
  [() => p.sweep({ k: [1] }, { checkpoint: join(folder, "absent", "file") }), /folder does not exist/],
  [() => threads({ workers: 0 }), /at least 1/],
  [() => slurm({ partition: "short\n#SBATCH --exclusive" }), /one line/],
  [() => slurm({ args: ["script.sh"] }), /long options/],
  [() => jupyter({ url: "localhost:8888?token=secret" }), /^(?!.*secret).*http or https/],
])("refusal %#", async (work, pattern) => {
  expect((await refusal(work)).message).toMatch(pattern);
});
