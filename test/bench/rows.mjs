// Runs one case and gives its row: a cell of text under each heading.
import { checkAgreement, interleave, outputOf, Unavailable } from "./measure.mjs";
import { fromCheckout } from "./programs.mjs";

const DEFAULT_RUNS = 5;

export function against(text, target, met) {
  return target === undefined ? text : `${text} (${met ? "target" : "**misses**"} ${target})`;
}

function explain(error) {
  if (error instanceof Unavailable) return `not run: ${error.message}`;
  process.exitCode = 1;
  return `**failed**: ${error.message}`;
}

function raceCells(race, runs) {
  const { tree, ours, before, outcome = () => "", megabytes, baseline } = race;
  const earlier = baseline && fromCheckout(ours, baseline);
  const rivals = earlier ? [...race.rivals, earlier] : race.rivals;
  if (ours.lack) throw new Unavailable(ours.lack);
  const cwd = tree();
  const place = (command) => ({ cwd, before, ...command });
  const resultOf = (command) => outputOf(place(command)) + outcome();
  const ourResult = resultOf(ours);

  const ratios = {};
  const agreeing = rivals.filter((rival) => {
    try {
      checkAgreement(rival.like ? resultOf(rival.like) : ourResult, resultOf(rival), rival);
      return true;
    } catch (error) {
      ratios[`× ${rival.label}`] = explain(error);
      return false;
    }
  });
  const references = race.references?.() ?? [];
  const commands = [ours, ...agreeing, ...references];
  const [us, ...them] = interleave(commands.map(place), runs);
  const seconds = Object.fromEntries([us, ...them].map((times, at) => [commands[at].label, times.seconds]));
  for (const [index, { label, target }] of [...agreeing, ...references].entries()) {
    const ratio = them[index].seconds / us.seconds;
    ratios[`× ${label}`] = against(ratio.toFixed(2), target, ratio >= target);
  }
  // With a peer missing, the fastest is not known.
  if (race.target && race.rivals.every((rival) => agreeing.includes(rival))) {
    const ratio = Math.min(...race.rivals.map(({ label }) => seconds[label])) / us.seconds;
    ratios["× the fastest peer"] = against(ratio.toFixed(2), race.target, ratio >= race.target);
  }
  return {
    Seconds: us.seconds.toFixed(3),
    "CPU seconds": us.cpuSeconds.toFixed(3),
    "Peak MB": against(us.megabytes.toFixed(0), megabytes, us.megabytes <= megabytes),
    ...ratios,
    ...race.moreCells?.(seconds),
  };
}

function figureCells({ figure, unit, digits = 0, atMost, atLeast }, runs) {
  const { value, detail = "" } = figure(runs);
  const text = `${value.toLocaleString("en-US", { maximumFractionDigits: digits })}${unit}`;
  return { Result: against(text, atMost ?? atLeast, value <= atMost || value >= atLeast), Detail: detail };
}

export function rowOf(benchCase, chosenRuns) {
  const runs = chosenRuns ?? benchCase.runs ?? DEFAULT_RUNS;
  const start = { Case: benchCase.name, Work: benchCase.work };
  try {
    return { ...start, ...(benchCase.figure ? figureCells : raceCells)(benchCase, runs) };
  } catch (error) {
    return { ...start, [benchCase.figure ? "Result" : "Seconds"]: explain(error) };
  }
}

export function markdownTable(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const line = (cells) => `| ${cells.map((cell = "") => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  const body = rows.map((row) => line(headings.map((heading) => row[heading])));
  return [line(headings), `|${"---|".repeat(headings.length)}`, ...body].join("\n");
}
