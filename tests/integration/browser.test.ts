import { cpSync } from "node:fs";
import { join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { LONG_SOLVE, root, temporaryFolder } from "../kernel/support.js";
import { startServer } from "./jupyter-support.js";

const folder = temporaryFolder();
let server: Awaited<ReturnType<typeof startServer>>;
let browser: Browser;
let page: Page;

beforeAll(async () => {
  for (const name of ["notebooks", "datasets"]) cpSync(join(root, name), join(folder, name), { recursive: true });
  server = await startServer("notebook", folder);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  page = await browser.newPage();
  page.setDefaultTimeout(180_000);
  await page.goto(`${server.url}/notebooks/notebooks/01-quickstart.ipynb?token=${server.token}`);
  await page.waitForFunction('window.Jupyter?.notebook?.kernel?.info_reply?.implementation === "fractime"');
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
});

/** Adds a cell at the end, and leaves the cursor after its text. */
async function typeCell(code) {
  await page.evaluate("void Jupyter.notebook.insert_cell_at_bottom('code')");
  const cell = page.locator(".code_cell").nth((await page.locator(".code_cell").count()) - 1);
  await cell.locator(".CodeMirror").click();
  await page.keyboard.insertText(code);
  return cell;
}

test("the quickstart runs, and shows charts and tables", async () => {
  await page.evaluate("Jupyter.notebook.clear_all_output(); Jupyter.notebook.execute_all_cells()");
  await page.waitForFunction("document.querySelector('.code_cell.running') === null");
  expect(await page.locator(".output_error").allTextContents()).toEqual([]);
  expect(await page.locator(".output_png img").count()).toBeGreaterThan(0);
  expect(await page.locator(".output_html table").last().textContent()).toMatch(/published/i);
});

test("Tab completes a name", async () => {
  const cell = await typeCell("problem().capu");
  await page.keyboard.press("Tab");
  await expect.poll(() => cell.locator(".CodeMirror-line").textContent(), { timeout: 60_000 }).toBe("problem().caputo");
});

test("the stop button interrupts a solve, removes its bar and keeps the variables", async () => {
  const solving = await typeCell(`const answer = 42; ${LONG_SOLVE}`);
  await page.keyboard.press("Control+Enter");
  await solving.locator("progress").waitFor();
  await page.click('[data-jupyter-action="jupyter-notebook:interrupt-kernel"]');
  expect(await solving.locator(".output_error").textContent()).toContain("Interrupted");
  expect(await solving.locator("progress").count()).toBe(0);

  const asking = await typeCell("answer");
  await page.keyboard.press("Control+Enter");
  expect(await asking.locator(".output_result").textContent()).toBe("42");
});
