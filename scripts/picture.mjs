// Draws docs/picture.svg from what the built commands print on a pseudo-terminal. It needs script and dircolors.
// Usage: node scripts/picture.mjs
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { commands, root } from "./package.mjs";
import { writeSampleTree } from "./sample-tree.mjs";

const SESSION = ["tsfind docs media scripts -tree", "tsfd --why dist/main.js", "tsfind src -nmae '*.ts'"];

const [COLUMNS, CELL_WIDTH, LINE_HEIGHT, MARGIN] = [72, 8.43, 18, 16];
const [BACKGROUND, FOREGROUND] = ["#16181d", "#d7dae0"];
const PALETTE = ["#5c6370", "#f47067", "#8ddb8c", "#e5c07b", "#6cb6ff", "#dcbdfb", "#56d4dd", FOREGROUND];
const ESCAPE = "\x1b";

function record(scratch) {
  const [bin, cwd] = [join(scratch, "bin"), join(scratch, "shop")];
  mkdirSync(bin);
  for (const name of commands) symlinkSync(join(root, `bin/${name}.js`), join(bin, name));
  writeSampleTree(cwd);
  const env = { PATH: bin + delimiter + process.env.PATH, HOME: scratch, TERM: "xterm", LC_ALL: "C.UTF-8" };
  const screens = SESSION.map((command) => {
    const words = ["-qc", `stty cols ${COLUMNS} -onlcr; eval "$(dircolors -b)"; ${command}`, "/dev/null"];
    const { stdout, error } = spawnSync("script", words, { cwd, env, encoding: "utf8" });
    if (error) throw error;
    return `${ESCAPE}[32m$ ${ESCAPE}[0;1m${command}${ESCAPE}[0m\n${stdout}`;
  });
  return screens.join("\n").trimEnd().split("\n");
}

function restyle(style, codes) {
  for (const code of codes.split(";").map(Number)) {
    if (code === 0) Object.assign(style, { fill: FOREGROUND, weight: "normal" });
    else if (code === 1) style.weight = "bold";
    else if (code >= 30 && code <= 37) style.fill = PALETTE[code - 30];
  }
}

/** Each word is placed by its column, since viewers differ in their fonts and in what they do with blanks. */
function drawLine(line, row) {
  const style = { fill: FOREGROUND, weight: "normal" };
  const elements = [];
  let column = 0;
  for (const [, codes, text] of line.matchAll(new RegExp(`${ESCAPE}\\[([\\d;]*)m|( |[^ ${ESCAPE}]+)`, "g"))) {
    if (text === undefined) restyle(style, codes);
    else if (text !== " ") {
      const place = `x="${(MARGIN + column * CELL_WIDTH).toFixed(1)}" y="${MARGIN + (row + 0.75) * LINE_HEIGHT}"`;
      const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      elements.push(`<text ${place} fill="${style.fill}" font-weight="${style.weight}">${escaped}</text>`);
    }
    column += text?.length ?? 0;
  }
  if (column > COLUMNS) throw new Error(`a line is wider than the picture: ${line}`);
  return elements.join("");
}

function draw(lines) {
  const [width, height] = [
    Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN,
    lines.length * LINE_HEIGHT + 2 * MARGIN,
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>A terminal that runs tsfind and tsfd</title>
<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>
<g font-family="DejaVu Sans Mono, Menlo, Liberation Mono, monospace" font-size="14">
${lines.map(drawLine).join("\n")}
</g>
</svg>
`;
}

const scratch = mkdtempSync(join(tmpdir(), "tsfind-picture-"));
try {
  writeFileSync(join(root, "docs/picture.svg"), draw(record(scratch)));
} finally {
  rmSync(scratch, { recursive: true });
}
