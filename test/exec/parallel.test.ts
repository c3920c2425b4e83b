import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { addonFile } from "../../scripts/addon.mjs";
import { MAX_HELD_BYTES, ParallelRunner, runWithInput } from "../../src/exec/parallel.ts";
import { SystemError } from "../../src/system/errors.ts";
import { nativeProcesses } from "../../src/system/native/processes.ts";
import { backEnd, makeTree, propertyOptions } from "../support/index.ts";
import { openProcesses } from "./processes-under-test.ts";

const sh = (script, ...args) => ["sh", "-c", script, "sh", ...args];
const WAIT_FOR_FILE = 'until [ -e "$1" ]; do sleep 0.01; done';

/** Gives all that was reported, as one text: stderr in capitals, and each outcome in brackets. */
function runJobs(jobs, options = {}, processes = openProcesses()) {
  let text = "";
  const runner = new ParallelRunner(processes, {
    jobs: 2,
    ...options,
    output: (stream, data) => {
      text += stream === "stdout" ? data.toString("latin1") : data.toString("latin1").toUpperCase();
    },
    ended: (_, outcome) => {
      text += `[${outcome.status ?? outcome.signal ?? outcome.error.code}]`;
    },
  });
  for (const job of jobs) runner.submit(job);
  runner.finish();
  return text;
}

test("jobs really overlap, and are reported in the order given", async () => {
  const flag = (await makeTree()).path("flag");
  const jobs = [[sh(`${WAIT_FOR_FILE}; printf a`, flag)], [sh("printf b")], [sh('printf c; : >"$1"', flag)]];
  expect(runJobs(jobs)).toBe("a[0]b[0]c[0]");
});

test("a command that closes its output holds no other job up", async () => {
  const flag = (await makeTree()).path("flag");
  const jobs = [[sh(`exec >&- 2>&-; ${WAIT_FOR_FILE}`, flag)], [["true"]], [["true"], ["touch", flag]]];
  expect(runJobs(jobs)).toBe("[0][0][0][0]");
});

test("a command's stderr follows its stdout, and output that outlives it is waited for", () => {
  expect(runJobs([[sh("printf e >&2; printf a; (sleep 0.05; printf b) &")]])).toBe("abE[0]");
});

test.each([1, 2])("a job stops at its first failure, with %i at a time", (jobs) => {
  const all = [[["true"], ["false"], ["true"]], [["no-such-program"], ["true"]], [], [sh("kill -9 $$")]];
  expect(runJobs(all, { jobs })).toBe("[0][1][ENOENT][9]");
});

test("every command gets the whole input, and need not read it", () => {
  const input = Buffer.alloc(1_000_000, "x");
  const count = sh("printf $(wc -c)");
  expect(runJobs([[count, count], [["true"]], [["cat"]]], { input })).toBe(
    `1000000[0]1000000[0][0]${input}[0]`,
  );
});

test.each([undefined, Buffer.alloc(0)])("with the input %s a command reads nothing", (input) => {
  expect(runJobs([[["cat"]]], { input })).toBe("[0]");
});

test("runWithInput gives the outcome", () => {
  const outcome = runWithInput(openProcesses(), sh("read n; exit $n"), Buffer.from("6\n"), () => {});
  expect(outcome).toEqual({ kind: "exited", status: 6 });
});

test("an argument that is not UTF-8 arrives whole or is refused", () => {
  expect(runJobs([[["printf", "\xe9"]]])).toBe(backEnd === "native" ? "\xe9[0]" : "[ENOTSUP]");
});

test.each(["", ">&2"])("a younger job that prints too much (%s) waits for its turn", async (redirect) => {
  const flag = (await makeTree()).path("flag");
  const size = 2 * MAX_HELD_BYTES;
  const oldest = sh('sleep 0.5; test ! -e "$1"', flag);
  const text = runJobs([[oldest], [sh(`head -c ${size} /dev/zero ${redirect}; : >"$1"`, flag)]]);
  expect([text.slice(0, 3), text.length, existsSync(flag)]).toEqual(["[0]", size + 6, true]);
});

test("poll passes output on and starts a job's next command", () => {
  let text = "";
  const output = (_, data) => {
    text += data;
  };
  const runner = new ParallelRunner(openProcesses(), { jobs: 2, output, ended() {} });
  runner.submit([sh("printf a"), sh("printf b")]);
  for (const end = Date.now() + 60_000; text !== "ab" && Date.now() < end; ) runner.poll();
  expect(text).toBe("ab");
  runner.finish();
});

if (backEnd === "native") {
  test("a kernel without pidfd still tells when a child has ended", () => {
    const ENOSYS = -38;
    const processes = nativeProcesses({ ...require(addonFile), watchProcess: () => ENOSYS });
    expect(runJobs([[sh("exec >&- 2>&-; sleep 0.05; exit 3")]], {}, processes)).toBe("[3]");
  });

  test("no descriptor is left open", () => {
    const processes = openProcesses();
    const before = readdirSync("/proc/self/fd");
    runJobs([[["true"]], [["no-such-program"]], [["cat"]]], { input: Buffer.from("x") }, processes);
    expect(readdirSync("/proc/self/fd")).toEqual(before);
  });
}

/** Children that print their name and end in the order `choices` picks. Past `capacity` they get EMFILE. */
function scriptedProcesses(choices, capacity, seen) {
  const children = [];
  const pool = {
    start(words, _, listener) {
      const refused = children.filter((child) => !child.refused).length >= capacity;
      children.push({ words, listener, refused });
      seen.most = Math.max(seen.most, children.length);
    },
    advance() {
      const [{ words, listener, refused }] = children.splice((choices.pop() ?? 0) % children.length, 1);
      if (!refused) listener.output("stdout", Buffer.from(words[0]));
      const error = new SystemError("EMFILE", "pipe", "Too many open files");
      listener.ended(refused ? { kind: "failed", error } : { kind: "exited", status: 0 });
    },
    close() {},
  };
  return { openPool: () => pool };
}

test("the report does not depend on timing, nor on a shortage of descriptors", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 20 });
  const small = (min) => fc.integer({ min, max: 6 });
  fc.assert(
    fc.property(
      sizes,
      fc.array(fc.nat(), { size: "large" }),
      small(2),
      small(1),
      (lengths, picks, jobs, cap) => {
        const all = lengths.map((length, job) => Array.from({ length }, (_, step) => [`${job}.${step}`]));
        const seen = { most: 0 };
        const text = runJobs(all, { jobs }, scriptedProcesses([...picks], cap, seen));
        expect(text).toBe(all.flat().reduce((sum, [name]) => `${sum}${name}[0]`, ""));
        expect(seen.most).toBeLessThanOrEqual(jobs);
      },
    ),
    propertyOptions(500),
  );
});

test("a shortage that no other child causes is reported", () => {
  expect(runJobs([[["a"]], [["b"]], [["c"]]], {}, scriptedProcesses([], 0, { most: 0 }))).toBe(
    "[EMFILE]".repeat(3),
  );
});
