// Each case runs in a process of its own, whose descriptors and threads are its own to count.
import { beforeEach, expect, test } from "vitest";
import { backEnd, cannotApply, makeTree, nested } from "../support/index.ts";
import { runScript, wideTree } from "./walks.ts";

beforeEach(() => {
  if (process.platform !== "linux") cannotApply("linux");
});

const COUNTING = `
  import { readdirSync } from "node:fs";
  import { setTimeout as sleep } from "node:timers/promises";
  const count = (kind) => readdirSync("/proc/self/" + kind).length;
  const take = (entries, wanted) => { while (wanted-- > 0) entries.next(); };
  // Node opens a few things of its own on first use.
  console.log("start");
  await (await import("node:fs/promises")).stat(".");
  const before = { fd: count("fd"), task: count("task") };
  const extra = (kind) => count(kind) - before[kind];
  async function settle() {
    for (let tries = 0; tries < 500 && (extra("fd") > 0 || extra("task") > 0); tries++) {
      gc();
      await sleep(10);
    }
    console.log("left", extra("fd"), extra("task"));
  }
`;

async function expectNothingLeft(script: string, lines: string[] = []) {
  const result = await runScript(await makeTree(wideTree(12)), `${COUNTING}${script}; await settle();`);
  expect(result).toPrintInOrder(["start", ...lines, "left 0 0"]);
}

test("break, an exception and an abort each close everything at once", async () => {
  const script = `
    const fail = () => { throw new Error("mine"); };
    const endings = {
      break: () => true,
      throw: fail,
      abort: (controller) => { controller.abort(); console.log("aborted", extra("fd")); },
    };
    for (const start of [walk, walkSync]) for (const [name, end] of Object.entries(endings)) {
      const controller = new AbortController();
      let seen = 0, held;
      try {
        for await (const entry of start(".", { threads: 4, signal: controller.signal })) {
          held = extra("fd") > 0 && extra("task") > 0;
          if (++seen === 200 && end(controller)) break;
        }
      } catch {}
      console.log(name, seen, held, extra("fd"));
    }
    let asked = 0;
    await walk(".", { threads: 4, prune: () => ++asked > 60 && fail() }).toArray().catch(() => console.log(extra("fd")))`;
  // The portable back end holds nothing between the steps of a walk this small.
  const held = backEnd === "native";
  const each = [`break 200 ${held} 0`, `throw 200 ${held} 0`, "aborted 0", `abort 200 ${held} 0`];
  await expectNothingLeft(script, [...each, ...each, "0"]);
});

test("the threads that fetch a large folder's metadata end with the walk", async () => {
  const script = `
    const { mkdirSync, writeFileSync } = await import("node:fs");
    mkdirSync("large");
    for (let index = 0; index < 600; index++) writeFileSync("large/" + index, "x");
    const start = () => walkSync("large", { threads: 4, where: ["-size", "1"] });
    const entries = start();
    take(entries, 5);
    const during = extra("task");
    entries.return();
    take(start(), 5);
    console.log(during > 0)`;
  await expectNothingLeft(script, [String(backEnd === "native")]);
});

test("a pipe that the program closes during a walk is not held open by its threads", async () => {
  const script = `
    import { spawn } from "node:child_process";
    import { once } from "node:events";
    const child = spawn("cat", { stdio: ["pipe", "ignore", "ignore"] });
    const entries = walkSync(".", { threads: 4 });
    for (let left = 200; left > 0; left--) entries.next();
    child.stdin.destroy();
    console.log(await once(child, "exit"));
    entries.return();`;
  expect(await runScript(await makeTree(wideTree(12)), script)).toPrint(["[ 0, null ]"]);
});

test("an iterator that is dropped is closed when it is collected", async () => {
  await expectNothingLeft(
    `
    const { signal } = new AbortController();
    const kept = await (async () => {
      take(walkSync(".", { threads: 4, signal }), 200);
      const entries = walk(".", { threads: 4 });
      for (let index = 0; index < 200; index++) await entries.next();
      return (await entries.next()).value;
    })();
    await settle();
    console.log(kept.stat().nlink > 0)`,
    ["left 0 0", "true"],
  );
});

test("10,000 short or abandoned walks leak no descriptor, thread or memory", async () => {
  const script = `
    let most = 0;
    function round(walks) {
      for (let index = 0; index < walks; index++) {
        if (index % 100 === 0) take(walkSync(".", { threads: 2 }), 100);
        else if (index % 3 === 0) walkSync("d0/d0").toArray();
        else if (index % 3 === 1) for (const entry of walkSync("d1")) { if (entry.depth === 2) break; }
        else take(walkSync("d2"), 3);
        if (index % 500 === 0) most = Math.max(most, extra("fd"));
      }
    }
    const used = async () => { await settle(); gc(); await sleep(10); gc(); return process.memoryUsage(); };
    round(1000);
    const first = await used();
    round(9000);
    const last = await used();
    console.log(most < 200, last.heapUsed + last.external - first.heapUsed - first.external < 1e6)`;
  await expectNothingLeft(script, ["left 0 0", "left 0 0", "true true"]);
});

test("a hundred walks side by side each give every entry", async () => {
  const script = `
    const paths = (entries) => entries.map(({ path }) => path).join();
    const orders = ["pre", "post", "both", "breadth"];
    const options = (index) => ({ order: orders[index % 4], threads: 2, maxDepth: 2 });
    const expected = orders.map((_, index) => paths(walkSync(".", options(index)).toArray()));
    const walks = Array.from({ length: 100 }, (_, index) => walkSync(".", options(index)));
    const lists = walks.map(() => []);
    for (let step = 0; step < 400; step++) {
      walks.forEach((each, index) => { const { done, value } = each.next(); if (!done) lists[index].push(value); });
    }
    lists.push(...await Promise.all(walks.map((_, index) => walk(".", options(index)).toArray())));
    console.log(lists.filter((list, index) => paths(list) === expected[index % 4]).length)`;
  await expectNothingLeft(script, ["200"]);
});

test("walks run in worker threads, which may be terminated in the middle of one", async () => {
  const script = `
    import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const start = (body) => new Worker(
      \`const { walk, walkSync } = require(\${JSON.stringify(LIBRARY)});
       const { parentPort } = require("node:worker_threads"); \${body}\`, { eval: true, execArgv: [] });
    const whole = 'walk(".", { gitignore: true }).toArray().then((all) => parentPort.postMessage(all.length))';
    console.log(await Promise.all([0, 1].map(async () => (await once(start(whole), "message"))[0])));
    for (const wait of ["for (;;);", "process.exit();"]) {
      const worker = start(\`let seen = 0;
        for (const entry of walkSync(".", { threads: 4 })) if (++seen === 200) { parentPort.postMessage(0); \${wait} }\`);
      await once(worker, "message");
      await worker.terminate();
    }`;
  await expectNothingLeft(script, ["[ 445, 445 ]"]);
});

test("maxOpen holds in a deep tree", async () => {
  const script = `${COUNTING}
    let most = 0, seen = 0;
    for (const entry of walkSync(".", { maxOpen: 3 })) [most, seen] = [Math.max(most, extra("fd")), seen + 1];
    console.log(seen, most <= 3)`;
  expect(await runScript(await makeTree(nested(50, "d")), script)).toPrintInOrder(["start", "51 true"]);
});

test("the process is left as it was, and an entry outlives a change of its folder", async () => {
  const script = `
    const state = () => JSON.stringify([process.cwd(), process.eventNames(), process.umask(), process.exitCode]);
    const first = state();
    const entries = await walk(["d0", "no"], { onError() {}, where: "-perm -u+r" }).toArray();
    console.log(first === state());
    process.chdir("d1/d1");
    console.log(entries[0].stat().isDirectory())`;
  await expectNothingLeft(script, ["true", "true"]);
});
