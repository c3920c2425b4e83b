import type { Bytes } from "../system/bytes.ts";
import { InputError } from "../system/errors.ts";
import { quote } from "../system/quote.ts";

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
        if (value !== "") spaces += char;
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
    key: normalKey(unquote(key as string)),
    value: value === undefined ? undefined : unquote(value),
  }));
}

/** A key as a file would give it: only a subsection keeps its case. */
export function normalKey(key: string): string {
  return key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}

export function lastSetting(settings: readonly Setting[], key: string): Setting | undefined {
  return settings.findLast((setting) => setting.key === key);
}

/** Like git, it refuses a value that is neither true nor false. */
export function isTrue({ key, value }: Setting): boolean {
  if (value === undefined || /^(true|yes|on)$/i.test(value)) return true;
  if (/^(false|no|off|)$/i.test(value)) return false;
  const digits = /^[-+]?(?:0x([\da-f]+)|(\d+))[kmg]?$/i.exec(value);
  if (!digits) throw new InputError(`${key} is ${quote(value)}, which is neither true nor false`);
  return /[^0]/.test(digits[1] ?? (digits[2] as string));
}

export function isOn(settings: readonly Setting[], key: string): boolean {
  const setting = lastSetting(settings, key);
  return setting !== undefined && isTrue(setting);
}
