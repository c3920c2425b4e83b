import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";

/** One variable of a git config file. */
export interface Setting {
  /** `section.name` or `section.Subsection.name`; only a subsection keeps its case. */
  readonly key: string;
  /** Missing for a name that stands alone, which means true. */
  readonly value: Bytes | undefined;
}

const BLANK = /(?:[ \t\r\n]|[#;][^\n]*)/y;
const SECTION = /\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.){0,4096})")?\]/y;
const NAME = /([A-Za-z][A-Za-z0-9-]*)[ \t]*(=|\n|$)/y;
const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  n: "\n",
  t: "\t",
  b: "\b",
  "\\": "\\",
  '"': '"',
};

/** Reads the syntax of git-config(1). Like git, it refuses a file with a bad line. */
export function parseConfig(content: Bytes): Setting[] {
  const text = content.replaceAll("\r\n", "\n");
  const settings: Setting[] = [];
  let section = "";
  let at = 0;

  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const badLine = (): InputError =>
    new InputError(`Line ${text.slice(0, at).split("\n").length} is not valid git config`);

  const takeValue = (): Bytes => {
    let value = "";
    let spaces = "";
    let quoted = false;
    for (; at < text.length && text[at] !== "\n"; at++) {
      const char = text[at] as string;
      if (!quoted && (char === "#" || char === ";")) break;
      if (!quoted && " \t\r".includes(char)) {
        if (value !== "") spaces += " ";
        continue;
      }
      const added = char === "\\" ? ESCAPES[text[++at] ?? "\n"] : char === '"' ? "" : char;
      if (added === undefined) throw badLine();
      if (char === '"') quoted = !quoted;
      value += spaces + added;
      spaces = "";
    }
    if (quoted) throw badLine();
    return value as Bytes;
  };

  while (at < text.length) {
    if (take(BLANK)) continue;
    const [, header, subsection] = take(SECTION) ?? [];
    if (header !== undefined) {
      section = `${header.toLowerCase()}.`;
      if (subsection !== undefined) section += `${subsection.replace(/\\(.)/g, "$1")}.`;
      continue;
    }
    const [, name, separator] = take(NAME) ?? [];
    if (name === undefined) throw badLine();
    settings.push({ key: section + name.toLowerCase(), value: separator === "=" ? takeValue() : undefined });
  }
  return settings;
}

/** Reads GIT_CONFIG_PARAMETERS, in which `git -c` hands settings to its hooks and aliases. */
export function parseConfigParameters(parameters: Bytes): Setting[] {
  const unquote = (word: string): Bytes => word.slice(1, -1).replace(/'\\(['!])'/g, "$1") as Bytes;
  const word = String.raw`'[^']*'(?:\\['!]'[^']*')*`;
  return Array.from(parameters.matchAll(new RegExp(`(${word})(?:=(${word})?)?`, "g")), ([, key, value]) => ({
    key: unquote(key as string).toLowerCase(),
    value: value === undefined ? undefined : unquote(value),
  }));
}

export function isTrue(value: string | undefined): boolean {
  return value === undefined || !/^(false|no|off|0*)$/i.test(value);
}
