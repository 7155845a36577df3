import { defineConfig } from "vitest/config";

// Timeouts only catch a hang: speed is the business of the benchmarks.
const unit = {
  name: "unit",
  include: ["tests/**/*.test.ts"],
  exclude: ["tests/integration/**"],
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

const integration = {
  name: "integration",
  include: ["tests/integration/**/*.test.ts"],
  testTimeout: 600_000,
  hookTimeout: 600_000,
  fileParallelism: false,
};

export default defineConfig({ test: { projects: [{ test: unit }, { test: integration }] } });
