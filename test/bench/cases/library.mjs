import { fileURLToPath } from "node:url";
import { outputOf } from "../measure.mjs";
import { node } from "../programs.mjs";

export const title = "The library";

const PROGRAM = fileURLToPath(new URL("../list-files.cjs", import.meta.url));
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

export function cases({ tree }) {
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
  ].map((each) => ({ tree, ...each }));
}
