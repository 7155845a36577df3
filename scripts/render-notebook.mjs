// Draws a notebook as PNG pages, through the HTML export and Chromium:
//   node scripts/render-notebook.mjs notebooks/01-quickstart.ipynb [FOLDER] [--execute]
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";
import { root } from "./build/files.mjs";

const viewport = { width: 1040, height: 1500 };
const { values, positionals } = parseArgs({ options: { execute: { type: "boolean" } }, allowPositionals: true });
const [notebook, folder = join(root, "output")] = positionals;
if (!notebook) {
  console.error("Usage: node scripts/render-notebook.mjs NOTEBOOK [FOLDER] [--execute]");
  process.exit(1);
}

const name = basename(notebook, ".ipynb");
const html = resolve(folder, `${name}.html`);
const command = [join(root, "dist/kernel/cli.js"), "run", notebook, "--output", html];
if (!values.execute) command.push("--no-execute");
if (spawnSync(process.execPath, command, { stdio: "inherit" }).status !== 0) process.exit(1);
for (const file of readdirSync(folder)) {
  if (file.startsWith(`${name}-page-`)) rmSync(join(folder, file));
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
try {
  const page = await browser.newPage({ viewport });
  await page.goto(pathToFileURL(html).href);
  const height = await page.evaluate(() => document.documentElement.scrollHeight);
  for (let index = 0; index * viewport.height < height; index++) {
    const path = join(folder, `${name}-page-${index + 1}.png`);
    await page.screenshot({ path, fullPage: true, clip: { x: 0, y: index * viewport.height, ...viewport } });
    console.log(path);
  }
} finally {
  await browser.close();
}
