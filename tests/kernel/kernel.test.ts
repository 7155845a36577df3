import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Dealer, Request } from "zeromq";
import * as api from "../../api/index.js";
import { addressOf, createMessage, decode, encode } from "../../kernel/protocol/wire.js";
import { LocalKernel } from "../../kernel/runner/local-kernel.js";
import { LONG_SOLVE, runCell, temporaryFolder } from "./support.js";

const folder = temporaryFolder();
let kernel: LocalKernel;
beforeAll(async () => {
  kernel = await LocalKernel.start(folder);
});
afterAll(() => kernel.stop());

const run = (code, options = {}) => kernel.whileAlive(runCell(kernel.client, code, options));
const shown = async (code) => {
  const { reply, text } = await run(code);
  return reply.status === "ok" ? text : reply.traceback.join("\n");
};
/** Interrupts a cell when it first prints or draws. */
const interrupted = (code) => {
  let sent = false;
  const onMessage = ({ type }) => {
    if (sent || (type !== "stream" && type !== "display_data")) return;
    sent = true;
    kernel.interrupt();
  };
  return run(code, { onMessage });
};
const complete = async (code, cursor_pos = [...code].length) =>
  (await kernel.client.requestComplete({ code, cursor_pos })).content;
const hover = async (code) =>
  (await kernel.client.requestInspect({ code, cursor_pos: [...code].length, detail_level: 0 })).content;

describe("scope", () => {
  test("holds every export, in a folder without the package", async () => {
    const names = Object.keys(api);
    expect(await shown(`[${names}].filter((value) => value !== undefined).length`)).toBe(String(names.length));
    expect(await shown('(await import("fractime")).FractimeError === FractimeError')).toBe("true");
  });

  test("holds the types, and a type error stops the cell and points at its place", async () => {
    const { outputs } = await run('console.log("ran");\nconst steps = 1, all = { steps }, code: ErrorCode = "NOPE";');
    expect(outputs).toMatchObject([{ type: "error", ename: "TypeScriptError" }]);
    const [message, line, marker] = outputs[0].evalue.split("\n");
    expect(message).toContain("not assignable to type 'ErrorCode'");
    expect(line.slice(marker.indexOf("^"), marker.length)).toBe("code");
  });

  test("carries inferred types from cell to cell, Danfo's too", async () => {
    await run(`const mesh = graded({ steps: 8 }), heat = problem().caputo(0.5).mesh(mesh), on = threads();
      const solution = heat.solve(), frame = solution.toDataFrame(), table = heat.convergence({ steps: [4, 8] });`);
    expect(await shown("[frame.columns.join(), table.rows[1].steps]")).toBe("[ 't,x,u', 8 ]");
    const complaints = await shown(
      "[mesh.nope, heat.nope, on.nope, solution.stats.nope, table.nope, frame.shape.nope]",
    );
    expect(complaints.match(/Property 'nope' does not exist/g)).toHaveLength(6);
  });

  test("lets a cell redefine a name of the API", async () => {
    await run("const α = 0.5; const writeWhole = 2;");
    expect(await shown("(α * writeWhole).toFixed(1)")).toBe("'1.0'");
  });

  test("finds earlier variables in shorthand properties and patterns", async () => {
    await run("const cells = 8, sizes = { width: 3 };");
    expect(await shown("const { width: w } = sizes; ({ cells, w })")).toBe("{ cells: 8, w: 3 }");
  });

  test("keeps what a failing cell finished, and the old values of the rest", async () => {
    await run('const kept = "old";');
    await run('const early = 5; const kept: number = JSON.parse("{"); const late = 1;');
    expect(await shown("[early, kept.toUpperCase(), lastError.name]")).toBe("[ 5, 'OLD', 'SyntaxError' ]");
    expect(await shown("late")).toContain("Cannot find name 'late'");
  });

  test("imports a local module that is written after a first try", async () => {
    const code = 'import { twice } from "./helper"; twice(4)';
    expect(await shown(code)).toContain("Cannot find module");
    writeFileSync(join(folder, "helper.ts"), "export const twice = (x: number) => 2 * x;");
    expect(await shown(code)).toBe("8");
  });

  test("awaits at the top level, in loops and in the last value", async () => {
    const code = "let sum = 0; for await (const x of [Promise.resolve(1), 2]) sum += x; Promise.resolve(sum)";
    expect(await shown(code)).toBe("3");
    expect(await shown("let seen; try { await Promise.reject(7) } catch (error) { seen = error } seen")).toBe("7");
    expect(await shown('Promise.reject(new RangeError("late"))')).toMatch(/^RangeError: late/);
  });
});

describe("output", () => {
  const rich = '({ toMimeBundle: async () => ({ "text/plain": "p", "text/html": "<b>h</b>" }) })';

  test("keeps the order of prints, displays and the result", async () => {
    const { messages } = await run(`console.log("a"); display(${rich}); console.error("b"); ${rich}`);
    expect(messages).toMatchObject([
      { execution_state: "busy" },
      { type: "execute_input" },
      { name: "stdout", text: "a\n" },
      { type: "display_data", data: { "text/html": "<b>h</b>" } },
      { name: "stderr", text: "b\n" },
      { type: "execute_result", data: { "text/html": "<b>h</b>" } },
      { execution_state: "idle" },
    ]);
  });

  test("shows a frame and a table as HTML and plain text, and a long solution briefly", async () => {
    const { outputs, text } = await run(`const rows = new Table([{ steps: 8 }]); display(rows, rows.toDataFrame());
      problem().caputo(0.5).source(1).initial(0).mesh(uniform({ steps: 1e5 })).solve()`);
    const tables = outputs.filter(({ data }) => data?.["text/html"]?.includes(">steps<")).slice(0, 2);
    expect(tables.map(({ data }) => Object.keys(data).sort())).toEqual(Array(2).fill(["text/html", "text/plain"]));
    expect(text.length).toBeLessThan(1000);
  });

  test("loses nothing of a flood", async () => {
    const { outputs } = await run(
      "for (let i = 0; i < 20000; i++) console.log(i); for (let i = 0; i < 1500; i++) display(i)",
    );
    const printed = outputs.map(({ text = "" }) => text).join("");
    expect(printed).toBe(Array.from({ length: 20000 }, (_, i) => `${i}\n`).join(""));
    expect(outputs.filter(({ type }) => type === "display_data")).toHaveLength(1500);
  });

  test("reports a display that fails, and survives an uncaught error", async () => {
    expect(await shown('display({ toMimeBundle() { throw new Error("no picture") } }); 1')).toContain("no picture");
    const { outputs } = await run(
      'setTimeout(() => { throw new Error("stray") }); await new Promise((end) => setTimeout(end, 20))',
    );
    expect(outputs[0].text).toContain("Uncaught Error: stray");
  });

  test("gives a FractimeError as its message alone", async () => {
    const { reply } = await run('throw new FractimeError("NOT_KEPT", "Gone.")');
    expect(reply).toMatchObject({ ename: "FractimeError", evalue: "Gone.", traceback: ["FractimeError: Gone."] });
  });
});

describe("interrupts", () => {
  test.each([
    ["a loop", 'console.log("go"); for (;;);'],
    ["a loop after an await", 'await new Promise((end) => setTimeout(end, 5)); console.log("go"); for (;;);'],
    ["a loop of awaits", 'console.log("go"); for (;;) await new Promise((end) => setImmediate(end));'],
    ["a cell that listens for them", 'process.once("SIGINT", () => {}); await 0; console.log("go"); for (;;);'],
    ["a promise that never settles", 'console.log("go"); await new Promise(() => {});'],
  ])("stop %s and keep the variables", async (name, code) => {
    const { reply } = await interrupted(`const before = "${name}"; ${code}`);
    expect(reply).toMatchObject({ status: "error", ename: "FractimeError" });
    expect(await shown("[before, lastError.code].join()")).toBe(`'${name},INTERRUPTED'`);
  });

  test("stop a solve that follows an await, and the next solve is unharmed", async () => {
    const quick = "problem().caputo(0.5).solve().at({ x: 0.5 })";
    const expected = await shown(quick);
    const { outputs } = await interrupted(`await 0; ${LONG_SOLVE}`);
    expect(outputs[0].data["text/html"]).toContain("<progress");
    expect(outputs.slice(-2).map(({ type }) => type)).toEqual(["clear_output", "error"]);
    expect(await shown(quick)).toBe(expected);
  });

  test("are never lost in a loop of awaits, where a signal can be", async () => {
    for (let attempt = 0; attempt < 25; attempt++) {
      const { reply } = await interrupted('console.log("go"); for (;;) await new Promise((end) => setImmediate(end));');
      expect(reply).toMatchObject({ status: "error", ename: "FractimeError" });
    }
  });

  test("come by a bare signal too", async () => {
    const { reply } = await run('process.kill(process.pid, "SIGINT"); for (;;);');
    expect(reply).toMatchObject({ status: "error", ename: "FractimeError" });
  });

  test("do nothing between cells", async () => {
    await kernel.interrupt();
    await kernel.client.requestKernelInfo();
    expect(await shown("await new Promise((end) => setTimeout(end, 20, 1))")).toBe("1");
  });
});

describe("assistance", () => {
  test("completes names and string options, counting code points", async () => {
    expect(await complete('"😀"; setHo')).toMatchObject({ matches: ["setHost"], cursor_start: 5, cursor_end: 10 });
    expect(await complete('new FractimeError("NOT_K')).toMatchObject({ matches: ["NOT_KEPT"], cursor_start: 19 });
  });

  test("shows the documentation of a name, also from inside its call", async () => {
    for (const code of ['"😀😀"; setHost', "setHost({}, "]) {
      expect((await hover(code)).data["text/plain"]).toMatch(/setHost.*Host.*front end.*Example:/s);
    }
    expect((await hover("display")).data["text/plain"]).toContain("Shows values");
    expect(await hover("  ")).toMatchObject({ found: false });
  });

  test.each([
    ["const a = <T>(x: T) => x", "complete"],
    ["f({", "incomplete"],
    ["`one", "incomplete"],
    ["1 +* )", "invalid"],
  ])("takes %s as %s", async (code, status) => {
    expect((await kernel.client.requestIsComplete({ code })).content.status).toBe(status);
  });
});

describe("protocol", () => {
  test("a silent cell runs, shows nothing and is not counted", async () => {
    const { reply } = await run("1");
    const quiet = await run('const quiet = 3; console.log("x"); 2', { silent: true, user_expressions: { q: "quiet" } });
    expect(quiet.messages.map(({ type }) => type)).toEqual(["status", "status"]);
    expect(quiet.reply.execution_count).toBe(reply.execution_count);
    expect(quiet.reply.user_expressions.q.data).toEqual({ "text/plain": "3" });
  });

  test.each([
    [true, "aborted"],
    [false, "ok"],
  ])("with stop_on_error %s the queued cell is %s", async (stop_on_error, status) => {
    const [, queued] = await Promise.all([run("throw 1", { stop_on_error }), run("2")]);
    expect(queued.reply.status).toBe(status);
    expect(await shown("3")).toBe("3");
  });

  test("comm_info has its own reply", async () => {
    const { header, content } = await kernel.client.requestCommInfo({});
    expect([header.msg_type, content]).toEqual(["comm_info_reply", { status: "ok", comms: {} }]);
  });

  test("wrongly signed and malformed messages are ignored", async () => {
    const { connection } = kernel;
    const socket = new Dealer({ linger: 0 });
    socket.connect(addressOf(connection, "shell"));
    const forged = createMessage("execute_request", { code: "const forged = 1" });
    const honest = createMessage("kernel_info_request", {});
    await socket.send(encode({ ...connection, key: "wrong" }, { route: [], message: forged }));
    await socket.send(encode({ ...connection, key: "" }, { route: [], message: forged }));
    await socket.send(["no", "message"]);
    await socket.send(encode(connection, { route: [], message: honest }));
    expect(decode(connection, await socket.receive())?.message.parent_header.msg_id).toBe(honest.header.msg_id);
    socket.close();
    expect(await shown("forged")).toContain("Cannot find name");
  });

  test("a busy kernel answers heartbeats, and shuts down when asked", async () => {
    const busy = await LocalKernel.start(folder);
    await new Promise((started) => {
      const onMessage = ({ type }) => type === "stream" && started(undefined);
      runCell(busy.client, 'console.log("go"); for (;;);', { onMessage }).catch(() => {});
    });
    const heart = new Request({ linger: 0 });
    heart.connect(addressOf(busy.connection, "hb"));
    await heart.send("ping");
    expect(String(await heart.receive())).toBe("ping");
    heart.close();
    const [[code]] = await Promise.all([once(busy.process, "exit"), busy.stop()]);
    expect(code).toBe(0);
  });
});
