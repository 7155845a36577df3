import { KernelManager, KernelSpecAPI, ServerConnection } from "@jupyterlab/services";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { LONG_SOLVE, runCell, temporaryFolder } from "../kernel/support.js";
import { startServer } from "./jupyter-support.js";

const folder = temporaryFolder();
let server: Awaited<ReturnType<typeof startServer>>;
let manager: KernelManager;

beforeAll(async () => {
  vi.spyOn(console, "debug").mockImplementation(() => {});
  server = await startServer("jupyter_server", folder);
  const { url, token } = server;
  const settings = { baseUrl: url, wsUrl: url.replace("http", "ws"), token, appendToken: true };
  manager = new KernelManager({ serverSettings: ServerConnection.makeSettings(settings) });
});
afterAll(async () => {
  manager?.dispose();
  await server?.stop();
});

test("jupyter-server lists, starts, interrupts, restarts and shuts down the kernel", async () => {
  const { kernelspecs } = await KernelSpecAPI.getSpecs(manager.serverSettings);
  expect(kernelspecs.fractime?.language).toBe("typescript");
  const kernel = await manager.startNew({ name: "fractime" });
  expect((await kernel.info).implementation).toBe("fractime");

  const solved = await runCell(kernel, "const solution = problem().caputo(0.5).solve(); solution.plot()");
  expect(Object.keys(solved.data)).toEqual(expect.arrayContaining(["application/vnd.vegalite.v5+json", "image/png"]));

  const onMessage = ({ type }) => type === "display_data" && kernel.interrupt();
  const { reply, outputs } = await runCell(kernel, `const solution = ${LONG_SOLVE}`, { onMessage });
  expect(outputs[0].data["text/html"]).toContain("<progress");
  expect(outputs.slice(-2).map(({ type }) => type)).toEqual(["clear_output", "error"]);
  expect(reply.evalue).toContain("Interrupted");
  // E_{1/2}(-π²)
  expect(Number((await runCell(kernel, "solution.at({ x: 0.5 })")).text)).toBeCloseTo(0.0568753, 3);

  await kernel.restart();
  await kernel.requestKernelInfo();
  expect((await runCell(kernel, "solution")).reply.evalue).toContain("Cannot find name");
  await kernel.shutdown();
  await manager.refreshRunning();
  expect([...manager.running()]).toEqual([]);
});
