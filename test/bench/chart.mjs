// The chart of time against tree size, with both axes logarithmic.
// A point is { entries, seconds }, where `seconds` has a time under each program's label.
import { count } from "./searches.mjs";

const [WIDTH, HEIGHT] = [760, 460];
const PLOT = { left: 70, right: 640, top: 50, bottom: 405 };
const LABEL_HEIGHT = 15;
const OURS = "tsfind";
const PEER_COLORS = { "GNU find": "#0072b2", bfs: "#00805c", fd: "#8e44ad" };
const COLORS = { "node -e 0": "#767676", "bare loop": "#767676", ...PEER_COLORS, [OURS]: "#d55e00" };

/**
 * The point from which we stay ahead of `peer`, interpolated as the chart's lines are.
 * Undefined if we are ahead at every size, or behind at the largest.
 */
export function crossing(points, peer) {
  const lag = ({ seconds }) => Math.log(seconds[OURS] / seconds[peer]);
  const index = points.findLastIndex((point) => lag(point) > 0);
  const [behind, ahead] = [points[index], points[index + 1]];
  if (!behind || !ahead) return undefined;
  const share = lag(behind) / (lag(behind) - lag(ahead));
  const between = (from, to) => from * (to / from) ** share;
  return {
    entries: between(behind.entries, ahead.entries),
    seconds: between(behind.seconds[OURS], ahead.seconds[OURS]),
  };
}

function logAxis(values, start, end) {
  const [low, high] = [Math.log10(Math.min(...values)), Math.log10(Math.max(...values))];
  const ticks = [];
  for (let power = Math.ceil(low); power <= high; power++) ticks.push(10 ** power);
  return {
    ticks,
    at: (value) => Math.round(start + ((end - start) * (Math.log10(value) - low)) / (high - low)),
  };
}

function text(x, y, words, anchor = "start", color = "#222") {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${color}">${words}</text>`;
}

function grid(x, y) {
  const duration = (seconds) =>
    seconds < 1 ? `${Number((seconds * 1000).toPrecision(1))} ms` : `${seconds} s`;
  return [
    ...x.ticks.flatMap((tick) => [
      `<path d="M${x.at(tick)} ${PLOT.top}V${PLOT.bottom}" stroke="#ddd"/>`,
      text(x.at(tick), PLOT.bottom + 20, count(tick), "middle"),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${PLOT.left} ${y.at(tick)}H${PLOT.right}" stroke="#ddd"/>`,
      text(PLOT.left - 8, y.at(tick) + 4, duration(tick), "end"),
    ]),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 12, "Entries in the tree", "middle"),
  ];
}

/** Each line has its name at its right end, moved down where names would overlap. */
function lines(points, x, y) {
  const last = points.at(-1).seconds;
  const labels = Object.keys(COLORS)
    .filter((label) => label in last)
    .sort((a, b) => last[b] - last[a]);
  let labelY = 0;
  return labels.flatMap((label) => {
    const corners = points.map(({ entries, seconds }) => `${x.at(entries)},${y.at(seconds[label])}`);
    const dashes = label === OURS || label in PEER_COLORS ? "" : ' stroke-dasharray="5 4"';
    const stroke = `stroke="${COLORS[label]}" stroke-width="${label === OURS ? 3 : 1.5}"${dashes}`;
    labelY = Math.max(labelY + LABEL_HEIGHT, y.at(last[label]) + 4);
    return [
      `<polyline points="${corners.join(" ")}" fill="none" ${stroke}/>`,
      text(PLOT.right + 8, labelY, label, "start", COLORS[label]),
    ];
  });
}

function crossings(points, x, y) {
  const circle = (cx, cy, color) =>
    `<circle cx="${cx}" cy="${cy}" r="4.5" fill="#fff" stroke="${color}" stroke-width="2.5"/>`;
  return Object.entries(PEER_COLORS)
    .map(([peer, color]) => ({ peer, color, ...crossing(points, peer) }))
    .filter(({ entries }) => entries)
    .sort((a, b) => a.entries - b.entries)
    .flatMap(({ peer, color, entries, seconds }, row) => {
      const legendY = PLOT.top + 16 + 20 * row;
      const words = `passes ${peer} at about ${count(Number(entries.toPrecision(2)))} entries`;
      return [
        circle(x.at(entries), y.at(seconds), color),
        circle(PLOT.left + 14, legendY - 4, color),
        text(PLOT.left + 26, legendY, `${OURS} ${words}`, "start", color),
      ];
    });
}

export function chartOf(points) {
  const sizes = points.map(({ entries }) => entries);
  const times = points.flatMap(({ seconds }) => Object.values(seconds));
  const [x, y] = [logAxis(sizes, PLOT.left, PLOT.right), logAxis(times, PLOT.bottom, PLOT.top)];
  const title = "Time for a name search, by tree size (lower is better)";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<text x="${PLOT.left}" y="28" font-size="16" fill="#222">${title}</text>`,
    ...grid(x, y),
    ...lines(points, x, y),
    ...crossings(points, x, y),
    "</svg>\n",
  ].join("\n");
}
