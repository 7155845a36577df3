import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { writeWhole } from "../../api/index.js";
import { kernelCommand, kernelspec } from "../identity.js";
import { refuse } from "./usage.js";

/** The user's Jupyter data folder, by the rules of jupyter_core. */
function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32") return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

function activeEnvironment(): string {
  const prefix = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  return prefix || refuse("--sys-prefix needs an active virtualenv or conda environment. Try --prefix FOLDER.");
}

/** `fractime install`: writes the kernel.json by which Jupyter finds this copy of the kernel. */
export function install(args: string[]): void {
  const options = { user: { type: "boolean" }, prefix: { type: "string" }, "sys-prefix": { type: "boolean" } } as const;
  const { values } = parseArgs({ args, options });
  if (Object.keys(values).length > 1) refuse("Give only one of --user, --prefix and --sys-prefix.");
  const prefix = values["sys-prefix"] ? activeEnvironment() : values.prefix;
  const { name, ...description } = kernelspec;
  const folder = resolve(prefix ? join(prefix, "share", "jupyter") : userDataFolder(), "kernels", name);
  mkdirSync(folder, { recursive: true });
  const specification = { argv: kernelCommand("{connection_file}"), ...description, interrupt_mode: "message" };
  writeWhole(join(folder, "kernel.json"), `${JSON.stringify(specification, null, 2)}\n`);
  console.log(`Installed the kernel "${name}" in ${folder}`);
}
