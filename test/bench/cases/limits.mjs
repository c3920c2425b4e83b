import { checkAgreement, interleave, outputOf } from "../measure.mjs";
import { find, node, tsfind } from "../programs.mjs";
import { compiled } from "../scratch.mjs";
import { count, MEGABYTES, milliseconds, NAME_SEARCH } from "../searches.mjs";
import { flatTree, homeTree } from "../trees.mjs";

export const title = "Overheads and limits";

const STALL_MS = 3000;
const BREAK_EVEN_SIZES = [100, 3000, 10_000, 30_000, 100_000, 300_000];

/** Our search and GNU find's, once they have given the same bytes. */
function checkedPair(cwd, expression) {
  const pair = [tsfind, find].map((program) => ({ ...program(".", ...expression), cwd }));
  checkAgreement(outputOf(pair[0]), outputOf(pair[1]), { ...pair[1], same: "bytes" });
  return pair;
}

function overBareLoop(cwd, runs, expression, ...loopArguments) {
  const pair = checkedPair(cwd, expression);
  const loop = { label: "the bare loop", words: [compiled("bare-loop"), ...loopArguments], cwd };
  const entries = outputOf({ ...find(".", "-mindepth", "1", "-printf", "x"), cwd }).length;
  checkAgreement(`${entries}\n`, outputOf(loop), loop);
  const [us, them, limit] = interleave([...pair, loop], runs);
  const best = (them.seconds / limit.seconds).toFixed(2);
  const detail = `${milliseconds(us.seconds)} against ${milliseconds(limit.seconds)}, which is ${best}× GNU find`;
  return { value: us.seconds / limit.seconds, detail };
}

function startUp(runs) {
  const [search] = checkedPair(flatTree(1), NAME_SEARCH);
  const [us, bare] = interleave([search, node("node", "-e", "0")], runs);
  const detail = `${milliseconds(us.seconds)} against ${milliseconds(bare.seconds)}`;
  return { value: (us.seconds - bare.seconds) * 1000, detail };
}

function breakEven(largest, runs) {
  let below;
  for (const entries of BREAK_EVEN_SIZES.filter((each) => each <= largest)) {
    const [us, them] = interleave(checkedPair(homeTree(entries), NAME_SEARCH), runs);
    const lag = us.seconds - them.seconds;
    if (lag <= 0) {
      if (!below) return { value: entries, detail: "at most: the smallest tree tried" };
      const crossing = below.entries + ((entries - below.entries) * below.lag) / (below.lag - lag);
      const detail = `interpolated between ${count(below.entries)} and ${count(entries)}`;
      return { value: Number(crossing.toPrecision(2)), detail };
    }
    below = { entries, lag };
  }
  return { value: below.entries, detail: "at least: the largest tree tried" };
}

function scaling(size, runs) {
  const searches = [Math.ceil(size / 10), size].map(
    (entries) => checkedPair(homeTree(entries), NAME_SEARCH)[0],
  );
  const [small, large] = interleave(searches, runs);
  const detail = `${milliseconds(large.seconds)} against ${milliseconds(small.seconds)}`;
  return { value: large.seconds / small.seconds, detail };
}

// The only match is the first entry, and every other one costs a stat. With -quit, that match is
// written as soon as it is found.
function firstMatchDelay(cwd, runs) {
  const first = outputOf({ ...find(".", "-mindepth", "1", "-printf", "%p", "-quit"), cwd });
  const match = [
    "-path",
    Buffer.from(first, "latin1")
      .toString()
      .replace(/[*?[\\]/g, "\\$&"),
    "-print",
  ];
  const rest = ["-o", "-size", "+1000000G", "-print"];
  const [search] = checkedPair(cwd, [...match, ...rest]);
  const [prompt] = checkedPair(cwd, [...match, "-quit", ...rest]);
  const [slow, quick] = interleave([search, prompt], runs);
  if (slow.firstOutput < 0) throw new Error("nothing matched");
  const detail = `arrives after ${milliseconds(slow.firstOutput)} of ${milliseconds(slow.seconds)}`;
  return { value: (slow.firstOutput - quick.firstOutput) * 1000, detail };
}

function stalledMemory(cwd, runs) {
  const [search] = checkedPair(cwd, []);
  return { value: interleave([{ ...search, stallMs: STALL_MS }], runs)[0].megabytes };
}

export function cases({ tree, size }) {
  return [
    {
      name: "bare-loop",
      work: "the name search, over a threaded `getdents64` loop in C that matches nothing",
      figure: (runs) => overBareLoop(tree(), runs, NAME_SEARCH),
      unit: "×",
      digits: 2,
      atMost: 1.5,
    },
    {
      name: "stat-loop",
      work: "`-size +1M`, over the same loop with a `stat` for each entry",
      figure: (runs) => overBareLoop(tree(), runs, ["-size", "+1M"], "stat"),
      unit: "×",
      digits: 2,
    },
    {
      name: "start-up",
      work: "the name search in a folder of one file, less `node -e 0`",
      runs: 41,
      figure: startUp,
      unit: " ms",
      digits: 1,
      atMost: 10,
    },
    {
      name: "break-even",
      work: "the tree size below which GNU find ends the name search first",
      runs: 11,
      figure: (runs) => breakEven(size, runs),
      unit: " entries",
    },
    {
      name: "scaling",
      work: `the name search on ${count(size)} entries, over that on a tenth of them`,
      figure: (runs) => scaling(size, runs),
      unit: "×",
      digits: 1,
      atMost: 11,
    },
    {
      name: "first-match",
      work: "the delay before a slow search's first match reaches the pipe",
      figure: (runs) => firstMatchDelay(tree(), runs),
      unit: " ms",
      atMost: 100,
    },
    {
      name: "stalled",
      work: `peak memory, printing everything to a reader that waits ${STALL_MS / 1000} s`,
      runs: 1,
      figure: (runs) => stalledMemory(tree(), runs),
      unit: " MB",
      atMost: MEGABYTES,
    },
  ];
}
