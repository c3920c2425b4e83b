import { writeFileSync } from "node:fs";
import { chartOf } from "../chart.mjs";
import { node } from "../programs.mjs";
import { against } from "../rows.mjs";
import { bareLoop, count, milliseconds, nameRace } from "../searches.mjs";
import { homeTree } from "../trees.mjs";

export const title = "A name search, by tree size";

const SIZES = [300, 1000, 3000, 10_000, 30_000, 100_000, 150_000, 300_000, 1_000_000];
const TARGETS = { 150000: 1.1, 1000000: 1.6 };

/** The most that we may take: Node's start-up, 12 ms for our own, and a fifth more than the bare loop. */
const limitOf = (seconds) => seconds["node -e 0"] + 0.012 + 1.2 * seconds["bare loop"];

const points = [];

export function cases({ size }) {
  return SIZES.filter((entries) => entries <= size).map((entries) => ({
    name: `sizes-${entries}`,
    work: `${count(entries)} entries`,
    runs: entries <= 30_000 ? 21 : entries <= 150_000 ? 9 : 5,
    tree: () => homeTree(entries),
    ...nameRace(TARGETS[entries]),
    references: () => [node("node -e 0", "-e", "0"), bareLoop()],
    moreCells(seconds) {
      points.push({ entries, seconds });
      const limit = limitOf(seconds);
      const cells = Object.entries(seconds).map(([label, time]) => [label, milliseconds(time)]);
      const ours = against(milliseconds(seconds.tsfind), milliseconds(limit), seconds.tsfind <= limit);
      return { ...Object.fromEntries(cells), tsfind: ours };
    },
  }));
}

export function finish({ chart }) {
  if (!chart) return;
  if (points.length < 2) throw new Error("a chart needs at least two sizes");
  writeFileSync(chart, chartOf(points));
}
