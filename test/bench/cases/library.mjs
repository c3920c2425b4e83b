import { fileURLToPath } from "node:url";
import { outputOf } from "../measure.mjs";
import { node } from "../programs.mjs";
import { homeTree } from "../trees.mjs";

export const title = "The library";

const PROGRAM = fileURLToPath(new URL("../list-files.cjs", import.meta.url));
const TIMER = fileURLToPath(new URL("../time-glob.cjs", import.meta.url));
const MEGABYTES = 100;
const GLOB = "**/*.js";

function lister(label, way, ...args) {
  return { ...node(label, PROGRAM, way, ...args), env: { TSFIND_BACKEND: "native" } };
}

function longestHold(cwd, runs) {
  const holds = Array.from({ length: runs }, () => Number(outputOf({ ...lister("walk", "hold"), cwd })));
  holds.sort((a, b) => a - b);
  return {
    value: holds.at(-1),
    detail: `the worst of ${runs} runs; the median is ${holds[runs >> 1].toFixed(1)} ms`,
  };
}

/** The rival's time over ours, each measured inside a process of its own. */
function speedUp({ when, ways, backEnd, cwd }, runs) {
  const time = (way) =>
    JSON.parse(outputOf({ ...node(way, TIMER, when, way, GLOB), env: { TSFIND_BACKEND: backEnd }, cwd }));
  // The first round is not counted: it fills the caches, and saves our bytecode.
  const rounds = Array.from({ length: runs + 1 }, () => ways.map(time)).slice(1);
  if (rounds.some(([ours, theirs]) => ours.sum !== theirs.sum || ours.sum === 0)) {
    throw new Error(`${ways[1]} finds other paths, or there are none`);
  }
  const [ours, theirs] = ways.map(
    (_, at) => rounds.map((round) => round[at].millis).sort((a, b) => a - b)[runs >> 1],
  );
  return { value: theirs / ours, detail: `${ours.toFixed(1)} ms, and ${ways[1]} ${theirs.toFixed(1)} ms` };
}

/** Trees of everyday sizes. A small `--size` makes them smaller still. */
function globCases(size) {
  const record = (name, work, entries, atLeast, how) => ({
    name: `library-${name}-${entries}`,
    work: `${work}, on ${Math.min(entries, size).toLocaleString("en-US")} entries`,
    figure: (runs) => speedUp({ backEnd: "native", cwd: homeTree(Math.min(entries, size)), ...how }, runs),
    unit: "×",
    digits: 2,
    atLeast,
  });
  const work = `loading, and a first \`glob("${GLOB}")\``;
  const first = { when: "first", ways: ["ours", "tinyglobby"] };
  const portable = [`${work}, portable`, { ...first, backEnd: "portable" }];
  return [
    record("first", work, 350, 1, first),
    record("first", work, 4000, 2, first),
    record("first", work, 58_000, 3, first),
    record("portable", portable[0], 4000, 1, portable[1]),
    record("portable", portable[0], 58_000, 1, portable[1]),
    ...[58_000, 1_000_000].map((entries) =>
      record("warm", "every file, by a later `glob()`", entries, 2, {
        when: "warm",
        ways: ["oursAll", "fdir"],
      }),
    ),
  ];
}

export function cases({ tree, size }) {
  const fdir = (way) => [{ ...lister("fdir", way), target: 2 }];
  const globbers = [
    { ...lister("tinyglobby", "tinyglobby", GLOB), target: 3 },
    { ...lister("fast-glob", "fastGlob", GLOB), target: 4 },
  ];
  return [
    {
      name: "library-stream",
      work: "every file, by `for await`",
      ours: lister("walk", "stream"),
      rivals: fdir("fdir"),
      megabytes: MEGABYTES,
    },
    {
      name: "library-sync",
      work: "every file, by `walkSync`",
      ours: lister("walkSync", "sync"),
      rivals: fdir("fdirSync"),
      megabytes: MEGABYTES,
    },
    {
      name: "library-array",
      work: "every file, by `toArray()`",
      ours: lister("walk", "array"),
      rivals: fdir("fdir"),
    },
    {
      name: "library-glob-stream",
      work: `\`${GLOB}\`, by \`for await\``,
      ours: lister("walk", "stream", GLOB),
      rivals: globbers,
      megabytes: MEGABYTES,
    },
    {
      name: "library-glob",
      work: `\`${GLOB}\`, by \`toArray()\``,
      ours: lister("walk", "array", GLOB),
      rivals: globbers,
    },
    {
      name: "library-hold",
      work: "the longest hold of the event loop, in `for await` over every file",
      figure: (runs) => longestHold(tree(), runs),
      unit: " ms",
      digits: 1,
      atMost: 20,
    },
    ...globCases(size),
  ].map((each) => ({ tree, ...each }));
}
