// Parses the picomatch syntax that fast-glob uses, and rewrites it for minimatch. Besides the usual wildcards
// it has quotes and some of a regular expression's syntax: `(a|b)`, `[0-9]+`, `(a)?`, `\d` and `(?!a)`.
import { InputError } from "../../system/errors.ts";

/** The operator of an extglob or a lookahead. */
type Operator = "@" | "?" | "+" | "*" | "!" | "?!" | "?=";

export interface Group {
  readonly kind: "group";
  readonly operator: Operator;
  readonly alternatives: Token[][];
}

export type Token =
  | Group
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "stars"; count: number }
  /** `?` or a bracket expression, as minimatch spells it. */
  | { readonly kind: "one"; readonly source: string };

const MAX_NESTING = 100;

/** picomatch's classes hold only ASCII, where minimatch's take in all of Unicode. */
const CLASSES: Readonly<Record<string, string>> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  ascii: "\x01-\x2e\x30-\x7f",
  blank: " \t",
  cntrl: "\x01-\x1f\x7f",
  digit: "0-9",
  graph: "\\!-~",
  lower: "a-z",
  print: " -~",
  punct: "\\!-.:-@\\[-`\\{-~",
  space: " \t-\r",
  upper: "A-Z",
  word: "A-Za-z0-9_",
  xdigit: "A-Fa-f0-9",
};
const ESCAPED_CLASSES: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "word" };

const LEXEME =
  /\\.|"(?:\\.|[^"\\])*"?|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|[@?+*!]\((?!\?)|\((?:\?(?:[:!=]|<[!=]))?|[\w.-]+|./gs;

function text(characters: string): Token {
  return { kind: "text", text: characters };
}

export function isText(token: Token | undefined, characters: string): boolean {
  return token?.kind === "text" && token.text === characters;
}

function escapeText(characters: string): string {
  return characters.replace(/[\\*?[\](){}|]/g, "\\$&");
}

function bracket(lexeme: string): Token {
  const body = lexeme.slice(1, -1);
  const negation = /^[!^]/.test(body) ? "^" : "";
  const members = body.slice(negation.length).replace(/\[:(\w+):\]|\\(.)|[^\w-]/gsu, (all, name, escaped) => {
    const known = name ?? ESCAPED_CLASSES[escaped];
    if (known !== undefined)
      return Object.hasOwn(CLASSES, known) ? (CLASSES[known] as string) : escapeText(all);
    const character: string = escaped ?? all;
    // No name holds a slash, and minimatch would split the pattern at one.
    if (character === "/") return "\0";
    return /[!-~]/.test(character) && /\W/.test(character) ? `\\${character}` : character;
  });
  const one: Token = { kind: "one", source: `[${negation}${members}]` };
  // In picomatch, `[id]` also matches the literal text "[id]".
  if (negation || /[-*+?.^${}(|)[\]\\]/.test(body)) return one;
  return { kind: "group", operator: "@", alternatives: [[one], [text(lexeme)]] };
}

function escaped(character: string): Token {
  const name = ESCAPED_CLASSES[character.toLowerCase()];
  if (name === undefined) return text(character);
  return { kind: "one", source: `[${character < "a" ? "^" : ""}${CLASSES[name]}]` };
}

function operatorOf(opening: string): Operator {
  if (opening.startsWith("(?<")) throw new InputError("a lookbehind is not supported");
  if (opening === "(" || opening === "(?:") return "@";
  return (opening.startsWith("(") ? opening.slice(1) : opening[0]) as Operator;
}

/** The pattern's alternatives: a `|` outside any group separates them too. */
export function tokenize(pattern: string, extglob: boolean): Token[][] {
  const lexemes = (pattern.match(LEXEME) ?? []).flatMap((lexeme) =>
    !extglob && /^[@?+*!]\($/.test(lexeme) ? [...lexeme] : lexeme,
  );
  const closed = new Set<number>();
  const opened: number[] = [];
  lexemes.forEach((lexeme, index) => {
    if (/^[@?+*!]?\(/.test(lexeme)) opened.push(index);
    else if (lexeme === ")" && opened.length > 0) closed.add(opened.pop() as number);
    if (opened.length > MAX_NESTING) throw new InputError(`its groups are nested over ${MAX_NESTING} deep`);
  });
  // Without any of these characters picomatch takes a fast path, in which `|` is literal.
  const splitsAtBar = /^[*!]|[/()[\]{}"]/.test(pattern);

  let at = 0;
  function readAlternatives(isInGroup: boolean): Token[][] {
    let tokens: Token[] = [];
    const alternatives = [tokens];
    const quantify = (operator: Operator): void => {
      tokens.push({ kind: "group", operator, alternatives: [tokens.splice(-1)] });
    };
    const addSimple = (characters: string): void => {
      for (const character of characters) {
        const last = tokens.at(-1);
        if (character === "*" && last?.kind === "stars") last.count++;
        else if (character === "*") tokens.push({ kind: "stars", count: 1 });
        else tokens.push(character === "?" ? { kind: "one", source: "?" } : text(character));
      }
    };
    while (at < lexemes.length) {
      const before = lexemes[at - 1] ?? "";
      const lexeme = lexemes[at++] as string;
      const followsGroup = before === ")" && tokens.at(-1)?.kind === "group";
      const repeats = followsGroup || (isInGroup && tokens.length > 0) || /^\[.+\]$/s.test(before);
      if (lexeme === ")" && isInGroup) break;
      if (closed.has(at - 1)) {
        tokens.push({ kind: "group", operator: operatorOf(lexeme), alternatives: readAlternatives(true) });
      } else if (lexeme === "|" && splitsAtBar) {
        tokens = [];
        alternatives.push(tokens);
      } else if (lexeme === "+" && repeats) quantify("+");
      else if (lexeme === "?" && followsGroup) quantify("?");
      else if (lexeme[0] === '"') tokens.push(...Array.from(lexeme.replace(/\\(.)|"/gs, "$1"), text));
      else if (lexeme[0] === "\\" && lexeme.length > 1) tokens.push(escaped(lexeme.slice(1)));
      else if (lexeme[0] === "[" && !/^\[[!^]?\]?$/.test(lexeme)) tokens.push(bracket(lexeme));
      else addSimple(lexeme);
    }
    return alternatives;
  }
  return readAlternatives(false);
}

/** The tokens in minimatch's syntax. They must hold no slash. */
export function spell(tokens: readonly Token[]): string {
  let source = "";
  for (const token of tokens) {
    if (token.kind === "text") source += escapeText(token.text);
    else if (token.kind === "stars") source += "*";
    else if (token.kind === "one") source += token.source;
    else if (token.operator.length > 1) throw new InputError("a lookahead inside a group is not supported");
    else source += `${token.operator}(${token.alternatives.map(spell).join("|")})`;
  }
  return source;
}
