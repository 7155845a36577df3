import { describe, expect, test } from "vitest";
import { paper, papers } from "../../api/index.js";

describe.each(papers().map(({ key }) => key))("%s", (key) => {
  test("its quick rows meet the independent values, and the published ones where those can be reproduced", () => {
    const { rows } = paper(key).reproduce();
    expect(rows.length).toBeGreaterThanOrEqual(4);
    expect(rows.filter(({ verdict }) => verdict === "FAILS")).toEqual([]);
    expect(rows.filter(({ verdict, reason }) => verdict !== "agrees" && reason === "")).toEqual([]);
    for (const { computed, independent } of rows) {
      if (independent !== null) expect(Math.abs(computed / independent - 1)).toBeLessThan(0.01);
    }
  }, 120_000);

  test("every example gives finite quantities with its defaults", () => {
    for (const id of paper(key).examples) {
      const values = Object.values(paper(key).example(id).measure());
      expect(values.length).toBeGreaterThan(0);
      expect(values.every(Number.isFinite)).toBe(true);
    }
  }, 120_000);
});

test("a misspelt key, example or parameter gets a suggestion", () => {
  expect(() => paper("alikhanov-linearised")).toThrow(/Did you mean "alikhanov-linearized"/);
  expect(() => paper("alikhanov-linearized").example("ex3")).toThrow(/"ex1", "ex2"/);
  expect(() => paper("alikhanov-linearized").example("ex1").measure({ step: 4 })).toThrow(/Did you mean "steps"/);
});
