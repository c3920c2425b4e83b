const WIDTH = 100;
const TERM_WIDTH = 26;

export interface HelpSection {
  readonly title: string;
  readonly rows: readonly (readonly [term: string, meaning: string])[];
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

function formatRow([term, meaning]: HelpSection["rows"][number]): string {
  const indent = `\n${" ".repeat(TERM_WIDTH + 2)}`;
  const head = term.length < TERM_WIDTH - 1 ? term.padEnd(TERM_WIDTH) : term + indent;
  return `  ${head}${wrap(meaning, WIDTH - TERM_WIDTH - 2).join(indent)}\n`;
}

export function formatHelp(introduction: string, sections: readonly HelpSection[]): string {
  const body = sections.map(({ title, rows }) => `\n${title}:\n${rows.map(formatRow).join("")}`);
  return `${introduction}\n${body.join("")}`;
}
