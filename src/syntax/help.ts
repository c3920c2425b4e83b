// A command is described once. --help prints the description, and the build makes the man page and the
// shell completions from it.
const WIDTH = 80;
const TERM_WIDTH = 24;

export interface Item {
  /** Its spellings on a command line. Empty for an item that is only explanatory text. */
  readonly names: readonly string[];
  /** Stands in the manual in place of the names. */
  readonly title?: string;
  /** Completion reads this notation: see docs/contributing.md. */
  readonly operand?: string;
  /** With this the operand may be left out, and so must be joined on with `=`. */
  readonly implied?: string;
  /** For its first operand: a kind of thing to complete, or the words to offer. */
  readonly completes?: string | readonly string[];
  readonly summary: string;
}

export interface CommandDescription {
  readonly name: string;
  /** The ways to call it, without its name. */
  readonly usages: readonly string[];
  readonly introduction: string;
  readonly examples: readonly (readonly [command: string, meaning: string])[];
  readonly sections: readonly { readonly title: string; readonly items: readonly Item[] }[];
}

export const HELP_AND_VERSION: readonly Item[] = [
  { names: ["-h", "--help"], summary: "Print this help." },
  { names: ["--version"], summary: "Print the version and the back end in use." },
];

export function glossary(meanings: Readonly<Record<string, string>>): Item[] {
  return Object.entries(meanings).map(([title, summary]) => ({ names: [], title, summary }));
}

/** How an item is written, with its operands. */
export function usageOf({ names, title = names.join(", "), operand, implied }: Item): string {
  if (operand === undefined) return title;
  return implied ? `${title}[=${operand}]` : `${title} ${operand}`;
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function formatItem(item: Item): string {
  const term = usageOf(item);
  const indent = `\n${" ".repeat(TERM_WIDTH + 2)}`;
  const head =
    term.length < TERM_WIDTH - 1 ? term.padEnd(TERM_WIDTH) : wrap(term, WIDTH - 6).join("\n      ") + indent;
  return `  ${head}${wrap(item.summary, WIDTH - TERM_WIDTH - 2).join(indent)}\n`;
}

export function formatHelp({ name, usages, introduction, examples, sections }: CommandDescription): string {
  const exampleWidth = Math.max(...examples.map(([command]) => command.length));
  return [
    `Usage: ${usages.map((usage) => `${name} ${usage}`).join("\n       ")}\n`,
    `Examples:\n${examples.map(([command, meaning]) => `  ${command.padEnd(exampleWidth)}  # ${meaning}\n`).join("")}`,
    `${wrap(introduction, WIDTH).join("\n")}\n`,
    ...sections.map(({ title, items }) => `${title}:\n${items.map(formatItem).join("")}`),
  ].join("\n");
}
