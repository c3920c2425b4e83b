import { checkAgreement, interleave, outputOf } from "../measure.mjs";
import { find, node, tsfd, tsfind } from "../programs.mjs";
import { count, FD_NAME_SEARCH, MEGABYTES, milliseconds, NAME_SEARCH } from "../searches.mjs";
import { flatTree, homeTree } from "../trees.mjs";

export const title = "Overheads and limits";

const STALL_MS = 3000;

/** Our search and GNU find's, once they have given the same bytes. */
function checkedPair(cwd, expression) {
  const pair = [tsfind, find].map((program) => ({ ...program(".", ...expression), cwd }));
  checkAgreement(outputOf(pair[0]), outputOf(pair[1]), { ...pair[1], same: "bytes" });
  return pair;
}

function startUp(command, runs) {
  const search = { ...command, cwd: flatTree(1) };
  // An untimed run saves the bytecode.
  outputOf(search);
  const [us, bare] = interleave([search, node("node", "-e", "0")], runs);
  const detail = `${milliseconds(us.seconds)} against ${milliseconds(bare.seconds)}`;
  return { value: (us.seconds - bare.seconds) * 1000, detail };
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
    ...[tsfind(".", ...NAME_SEARCH), tsfd(...FD_NAME_SEARCH)].map((command) => ({
      name: `${command.label}-start-up`,
      work: `${command.label}'s name search in a folder of one file, less \`node -e 0\``,
      runs: 41,
      figure: (runs) => startUp(command, runs),
      unit: " ms",
      digits: 1,
      atMost: 12,
    })),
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
