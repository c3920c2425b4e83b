// A command's description as roff, in the man macros.
import { commands, manifest } from "../package.mjs";
import { NOTES } from "./man-notes.mjs";

// Left alone, these would be typeset as characters that a shell does not take.
const ESCAPES = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  '"': "\\(dq",
  "`": "\\(ga",
  "^": "\\(ha",
  "~": "\\(ti",
};

/** A line that starts with a dot would be a request. */
function roff(text) {
  return text.replace(/[-\\'"`^~]/g, (character) => ESCAPES[character]).replace(/^\./, "\\&.");
}

/** What is typed as it stands is bold, and what stands for something else is in italics. */
function styled(usage) {
  const parts = usage.split(/((?<![\w-])[A-Z]+\b)/);
  const inFont = (part, index) => (part === "" ? "" : `\\f${index % 2 ? "I" : "B"}${roff(part)}`);
  return `${parts.map(inFont).join("")}\\fR`;
}

function entry(term, meaning) {
  return `.TP\n${term}\n${roff(meaning)}`;
}

function boldEntries(meanings) {
  return Object.entries(meanings).map(([term, meaning]) => entry(`\\fB${roff(term)}\\fR`, meaning));
}

export function manPage({ name, usages, introduction, examples, sections }, usageOf) {
  const { purpose, statuses, environment, peer } = NOTES[name];
  const related = [...commands.filter((other) => other !== name), peer];
  const describe = (item) =>
    item.names.length === 0 && !item.title.includes(" ")
      ? boldEntries({ [item.title]: item.summary })
      : entry(styled(usageOf(item)), item.summary);
  return [
    // No date, so that a build is reproducible.
    `.TH ${name.toUpperCase()} 1 "" "${manifest.name} ${manifest.version}" "User Commands"`,
    ".nh\n.ad l",
    `.SH NAME\n${name} \\- ${roff(purpose)}`,
    ".SH SYNOPSIS",
    usages.map((usage) => styled(`${name} ${usage}`)).join("\n.br\n"),
    `.SH DESCRIPTION\n${roff(introduction)}`,
    ...sections.flatMap(({ title, items }) => [`.SS "${roff(title)}"`, ...items.flatMap(describe)]),
    ".SH EXAMPLES",
    ...boldEntries(Object.fromEntries(examples)),
    '.SH "EXIT STATUS"',
    ...boldEntries(statuses),
    ".SH ENVIRONMENT",
    ...boldEntries(environment),
    '.SH "SEE ALSO"',
    related.map((other) => `\\fB${other}\\fR(1)`).join(", "),
    `.PP\nThe package holds a fuller guide, docs/${name}.md, and recipes, docs/cookbook.md.\n`,
  ].join("\n");
}
