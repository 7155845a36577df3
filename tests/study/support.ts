import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import { FractimeError } from "../../api/index.js";

/** A folder that is removed after the file's tests. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "fractime-study-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The FractimeError that the work throws or rejects with. */
export async function refusal(work: () => unknown): Promise<FractimeError> {
  const error = await (async () => work())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(FractimeError);
  return error;
}

/** A port of 127.0.0.1 that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Waits until the condition holds. */
export function until(condition: () => unknown): Promise<unknown> {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 100 });
}

/** A measure that captures nothing, and keeps its thread busy for a minute in the case alpha = 0.9. */
export const stallsAtLargeAlpha = (solution, { alpha }) => {
  for (const end = Date.now() + 60_000; alpha === 0.9 && Date.now() < end; );
  return solution.at({ x: 0.5 });
};
