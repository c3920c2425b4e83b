// Fills the templates beside this file. Each reads a command line from the left, keeping the operands
// that are still to come, so that an operand is never taken for an option. An operand's kind is one of
// text, file, folder, user, group, fstype, command, words:A,B and list:A,B (several, with commas).
import { readFileSync } from "node:fs";

// "find" has whole words, and -exec may end in +. "getopt" has clusters, --name=value and --.
// `plain` gives the kinds of the first argument that is no option, and of the later ones.
const GRAMMARS = {
  tsfind: { style: "find", plain: ["folder", "folder"] },
  walk: { style: "getopt", plain: ["file", "file"] },
  tsfd: { style: "getopt", plain: ["text", "folder"] },
  tscp: { style: "getopt", plain: ["file", "file"] },
};

const KINDS = {
  FILE: "file",
  PATH: "file",
  ROOT: "folder",
  USER: "user",
  GROUP: "group",
  COMMAND: "command",
};
const OPTIONAL = /^\[[^\]]*\]$/;
const CHOICE = /^[a-z]+(\|[a-z]+)+/;

function kindOf(notation, completes) {
  const hint = completes ?? CHOICE.exec(notation)?.[0].split("|");
  if (Array.isArray(hint)) return `${notation.endsWith(",...") ? "list" : "words"}:${hint.join(",")}`;
  const placeholder = notation.split("|").find((word) => Object.hasOwn(KINDS, word));
  return hint ?? KINDS[placeholder] ?? "text";
}

function operandKinds({ operand, completes }) {
  // The words after an EXPR are completed as the rest of the expression is.
  if (operand === undefined || operand === "EXPR") return [];
  const required = operand.split(" ").filter((notation) => !OPTIONAL.test(notation));
  const kinds = required.map((notation, index) => kindOf(notation, index === 0 ? completes : undefined));
  return kinds.includes("command") ? kinds.slice(0, kinds.indexOf("command") + 1) : kinds;
}

/** Of two records with one name, as -depth has, the first counts. */
function optionsOf({ sections }) {
  const options = new Map();
  for (const item of sections.flatMap(({ items }) => items)) {
    const [summary] = item.summary.split(/\.(?: (?=[A-Z-])|$)/);
    for (const name of item.names.filter((each) => !options.has(each))) {
      options.set(name, { name, summary, kinds: operandKinds(item), joinedOnly: item.implied !== undefined });
    }
  }
  return [...options.values()];
}

/** The spellings that take operands, by their kinds. `--name=` stands for a value that is joined on. */
function spellingsByKinds(options) {
  const groups = new Map();
  for (const { name, kinds, joinedOnly } of options.filter((option) => option.kinds.length > 0)) {
    const spellings = [...(joinedOnly ? [] : [name]), ...(name.startsWith("--") ? [`${name}=`] : [])];
    groups.set(kinds.join(" "), [...(groups.get(kinds.join(" ")) ?? []), ...spellings]);
  }
  return [...groups];
}

function fill(shell, command, { option, operands, between = " \\\n    " }) {
  const options = optionsOf(command);
  const { style, plain } = GRAMMARS[command.name];
  const values = {
    NAME: command.name,
    STYLE: style,
    FIRST: plain[0],
    LATER: plain[1],
    OPTIONS: options.map(option).join(between),
    OPERANDS: spellingsByKinds(options).map(operands).join("\n    "),
  };
  const template = readFileSync(new URL(`completion.${shell}`, import.meta.url), "utf8");
  return template.replace(/@([A-Z]+)@/g, (_, key) => values[key]);
}

const caseBranch = ([kinds, spellings]) => `${spellings.join("|")}) pending=(${kinds}) ;;`;

export function bashCompletion(command) {
  return fill("bash", command, { option: ({ name }) => name, operands: caseBranch });
}

export function zshCompletion(command) {
  const quoted = (text) => `'${text.replaceAll("\\", "\\\\").replaceAll("'", "'\\''")}'`;
  const option = ({ name, summary }) => quoted(`${name}:${summary}`);
  return fill("zsh", command, { option, operands: caseBranch });
}

export function fishCompletion(command) {
  return fill("fish", command, {
    option: ({ name, summary }) => `${name} '${summary.replace(/['\\]/g, "\\$&")}'`,
    operands: ([kinds, spellings]) =>
      `case ${spellings.map((word) => `'${word}'`).join(" ")}; printf '%s\\n' ${kinds}`,
  });
}

export function powerShellCompletion(command) {
  // PowerShell takes curly quotes for straight ones, and version 5.1 reads a script in the system's code page.
  const quoted = (text) => `'${text.replace(/[^ -~]/g, "?").replaceAll("'", "''")}'`;
  const list = (words) => words.map(quoted).join(", ");
  return fill("ps1", command, {
    option: ({ name, summary }) => quoted(`${name} ${summary}`),
    between: "\n    ",
    operands: ([kinds, spellings]) => `  { $_ -cin ${list(spellings)} } { ${list(kinds.split(" "))} }`,
  });
}
