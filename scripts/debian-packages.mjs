// Installs the Debian packages that the tests drive or compare with, if any is missing.
import { spawnSync } from "node:child_process";

const PACKAGES = [
  ...["jupyter-server", "jupyter-notebook", "python3-nbclient", "python3-nbformat", "python3-jupyter-kernel-test"],
  ...["chromium", "fonts-dejavu", "git", "procps"],
  ...["slurmctld", "slurmd", "slurm-client", "munge"],
  ...["python3-scipy", "python3-mpmath", "python3-meshio", "freefem++", "libfreefem++"],
  ...["texlive-latex-base", "texlive-latex-recommended", "poppler-utils"],
];

function isInstalled(name) {
  const { stdout } = spawnSync("dpkg-query", ["--status", name], { encoding: "utf8" });
  return /^Status: .* installed$/m.test(stdout ?? "");
}

function aptGet(...words) {
  const command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", ...words];
  const [program, ...args] = process.getuid?.() === 0 ? command : ["sudo", ...command];
  return spawnSync(program, args, { stdio: "inherit" }).status === 0;
}

const missing = PACKAGES.filter((name) => !isInstalled(name));
if (missing.length > 0) {
  aptGet("update");
  if (!aptGet("install", "--yes", "--no-install-recommends", ...missing)) {
    console.error(`The integration tests need these Debian packages: ${missing.join(" ")}`);
    process.exit(1);
  }
}
