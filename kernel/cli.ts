#!/usr/bin/env node
import { version } from "./identity.js";

const HELP = `fractime ${version}: a workbench for time-fractional differential equations

fractime install                  Register the Jupyter kernel for this user
    --prefix FOLDER               ... or under FOLDER/share/jupyter
    --sys-prefix                  ... or in the active virtualenv or conda environment

fractime run NOTEBOOK...          Execute notebooks; with no file to write, print their outputs
    -o, --output FILE             Write a .ipynb file or a self-contained .html page; may be repeated
    --in-place                    Store the outputs in the notebook itself
    --allow-errors                Record the error of a failing cell and go on
    --timeout SECONDS             Fail when one cell takes longer
    --no-execute                  Use the outputs that the notebook already holds

fractime reproduce [KEY...]       Recompute the tables of these papers, or of all
    --list                        List the papers and their keys
    --full                        Include the large rows; runs on threads unless --on says otherwise
    --markdown                    Print the tables as Markdown
    --on threads                  Spread the rows over this machine's cores
    --on slurm                    ... over a Slurm cluster: [--partition NAME] [--time LIMIT]
    --on jupyter                  ... over a Jupyter server: --url URL [--kernels COUNT], token in JUPYTER_TOKEN

fractime --help, --version

The exit status is 0 on success, and 1 after a failing cell, a row that FAILS or a bad argument.`;

/** Each command is loaded when it is chosen. */
const commands = new Map<string, (args: string[]) => Promise<void>>([
  ["install", async (args) => (await import("./commands/install.js")).install(args)],
  ["run", async (args) => (await import("./commands/run.js")).run(args)],
  ["reproduce", async (args) => (await import("./commands/reproduce.js")).reproduce(args)],
]);

async function main([name = "help", ...args]: string[]): Promise<void> {
  if (name === "help" || [name, ...args].some((word) => word === "--help" || word === "-h")) return console.log(HELP);
  if (name === "--version" || name === "-v") return console.log(version);
  const command = commands.get(name);
  if (!command) throw new Error(`There is no command "${name}". The commands are ${[...commands.keys()].join(", ")}.`);
  await command(args);
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? undefined : 1));

main(process.argv.slice(2)).catch((error: NodeJS.ErrnoException) => {
  console.error(`fractime: ${error.message}`);
  if (error.code?.startsWith("ERR_PARSE_ARGS")) console.error("See fractime --help.");
  process.exitCode = 1;
});
