// Builds dist/ in place. Files are replaced one at a time and whole, so a running kernel is never left without them.
import { bundleLibrary, compileKernel } from "./build/code.mjs";
import { emitDeclarations } from "./build/declarations.mjs";
import { root } from "./build/files.mjs";
import { writeNotices } from "./build/notices.mjs";
import { buildVendors } from "./build/vendors.mjs";

process.chdir(root);

/** Runs one step. A failure fails the build, but only after the other steps have had their turn. */
async function attempt(step) {
  try {
    return await step();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
    return [];
  }
}

const vendorInputs = await attempt(buildVendors);
const libraryInputs = await attempt(bundleLibrary);
await attempt(compileKernel);
await attempt(emitDeclarations);
if (!process.exitCode) writeNotices([...vendorInputs, ...libraryInputs]);
