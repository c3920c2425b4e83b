// Finds where and why a text is not JSON. JSON.parse gives no position for many errors, and its
// wording changes with the version of Node.

export interface JsonError {
  readonly offset: number;
  readonly cause: string;
}

const SPACE = /[ \t\r\n]*/y;
const WORD = /[\w.+-]+/y;
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0] ?? "";
}

/** Gives the offset after the closing quote. */
function skipString(text: string, start: number): number | JsonError {
  for (let offset = start + 1; offset < text.length; offset++) {
    const character = text[offset] as string;
    if (character === '"') return offset + 1;
    if (character === "\n" || character === "\r") break;
    if (character < " ")
      return { offset, cause: "a tab or other control character must be escaped, as in \\t" };
    if (character !== "\\") continue;
    const { length } = matchAt(ESCAPE, text, offset);
    if (length === 0) return { offset, cause: "this is no escape; a backslash is written \\\\" };
    offset += length - 1;
  }
  return { offset: start, cause: "this string is not closed on its line" };
}

function unexpected(text: string, offset: number, wanted: string): JsonError {
  if (offset === text.length) return { offset, cause: `the text ends where ${wanted} is expected` };
  if (/^\/[/*]|^#/.test(text.slice(offset, offset + 2))) return { offset, cause: "JSON has no comments" };
  const code = text.codePointAt(offset) as number;
  const character = String.fromCodePoint(code);
  if ("'‘’“”".includes(character)) return { offset, cause: 'strings take straight double quotes (")' };
  const found = /[!-~]/.test(character)
    ? `'${matchAt(WORD, text, offset).slice(0, 40) || character}'`
    : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return { offset, cause: `expected ${wanted}, but found ${found}` };
}

/** Undefined for valid JSON. It keeps its own stack, so any depth is safe. */
export function findJsonError(text: string): JsonError | undefined {
  const closers: string[] = [];
  let due: "value" | "name" | "colon" | "comma" = "value";
  let previous = -1;
  for (let offset = 0; ; ) {
    offset += matchAt(SPACE, text, offset).length;
    const [character, closer] = [text[offset], closers.at(-1)];
    let end: number | JsonError = offset + 1;
    if (closer && character === closer && text[previous] === ",") {
      return { offset: previous, cause: `a comma may not come before '${closer}'` };
    } else if (
      closer &&
      character === closer &&
      (due === "comma" || "[{".includes(text[previous] as string))
    ) {
      closers.pop();
      due = "comma";
    } else if (due === "comma") {
      if (!closer)
        return character === undefined ? undefined : unexpected(text, offset, "the end of the text");
      if (character !== ",") return unexpected(text, offset, `',' or '${closer}'`);
      due = closer === "}" ? "name" : "value";
    } else if (due === "colon") {
      if (character !== ":") return unexpected(text, offset, "':'");
      due = "value";
    } else if (character === '"') {
      end = skipString(text, offset);
      due = due === "name" ? "colon" : "comma";
    } else if (due === "name") {
      return unexpected(text, offset, "a name in double quotes");
    } else if (character === "{" || character === "[") {
      closers.push(character === "{" ? "}" : "]");
      due = character === "{" ? "name" : "value";
    } else {
      const word = matchAt(WORD, text, offset);
      if (!SCALAR.test(word)) return unexpected(text, offset, "a value");
      end = offset + word.length;
      due = "comma";
    }
    if (typeof end !== "number") return end;
    [previous, offset] = [offset, end];
  }
}
