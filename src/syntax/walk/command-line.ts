import type { ParseContext } from "../../primaries/host.ts";
import { combine, type Expression, not } from "../../query/expression.ts";
import type { Invocation, Query } from "../../query/query.ts";
import { defaultSettings } from "../../query/settings.ts";
import { UsageError } from "../../query/usage-error.ts";
import { type Bytes, sliceBytes } from "../../system/bytes.ts";
import { HERE } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import { makePrimary } from "../arguments.ts";
import { suggestion } from "../suggest.ts";
import { cleanName } from "./clean-name.ts";
import { WALK_OPTIONS } from "./options.ts";

/** The last use of each option, by letter. */
type Given = Map<string, { readonly value: Bytes; readonly position: number }>;

/** Takes one cluster of options, and gives the position after it and its value. */
function takeCluster(words: readonly Bytes[], position: number, given: Given): number {
  const word = words[position] as Bytes;
  for (let index = 1; index < word.length; index++) {
    const letter = word.charAt(index);
    const option = WALK_OPTIONS.find((known) => known.letter === letter);
    if (option === undefined) {
      const unknown = letter === "-" ? word : `-${/^.[\x80-\xbf]*/s.exec(word.slice(index))?.[0]}`;
      const hint = suggestion(word, ["--explain", "--help", "--version"]) || "; see walk --help";
      throw new UsageError(`unknown option ${quote(unknown as Bytes)}${hint}`, position);
    }
    const attached = sliceBytes(word, index + 1);
    given.set(letter, { value: attached, position });
    if (option.operand === undefined) continue;
    if (attached !== "") break;
    const value = words[position + 1];
    if (value === undefined) throw new UsageError(`-${letter} needs ${option.operand}`, position + 1);
    given.set(letter, { value, position: position + 1 });
    return position + 2;
  }
  return position + 1;
}

function depthOptions(given: Given, named: boolean): [string, string][] {
  const { value, position } = given.get("n") ?? { value: "," as Bytes, position: undefined };
  const range = /^(?=.)(?:(\d*),)?(\d*)$/.exec(value);
  if (range === null) {
    throw new UsageError(`-n needs a depth (2) or a range (1,3 or 2, or ,3), not ${quote(value)}`, position);
  }
  const [, min = "", max = ""] = range;
  const options: [string, string][] = max === "" ? [] : [["-maxdepth", max]];
  if (Number(min) > 0) options.unshift(["-mindepth", min]);
  else if (!named) options.unshift(["-mindepth", "1"]);
  return options;
}

function buildQuery(given: Given, names: readonly Bytes[], parseContext: ParseContext): Query {
  const settings = { ...defaultSettings(), omitDotSlash: true, unbuffered: given.has("u") };
  const primary = (letter: string, ...words: [string, ...string[]]): Expression =>
    makePrimary(parseContext, settings, words, given.get(letter)?.position);
  const parts = depthOptions(given, names.length > 0).map((words) => primary("n", ...words));
  parts.unshift(primary("", "-depth"));
  if (given.has("d")) parts.push(primary("d", "-type", "d"));
  if (given.has("f")) parts.push(not(primary("f", "-type", "d")));
  if (given.has("x")) parts.push(primary("x", "-perm", "/111"));
  if (given.has("t")) parts.push(primary("t", "-nodump"));
  const fields = given.get("e")?.value ?? "p";
  parts.push(fields === "p" ? primary("e", "-print") : primary("e", "-statfmt", fields));
  const roots = names.length === 0 ? [HERE] : names.map((name) => cleanName(name, parseContext.system));
  return { roots, settings, expression: combine("and", parts) };
}

/** As on Plan 9, the options end at the first name. */
export function parseWalkCommand(words: readonly Bytes[], parseContext: ParseContext): Invocation {
  const given: Given = new Map();
  let position = 0;
  let kind: "search" | "explain" = "search";
  for (let word = words[0]; word?.startsWith("-") && word !== "-" && word !== "--"; word = words[position]) {
    if (word === "--help" || word === "-h") return { kind: "help" };
    if (word === "--version") return { kind: "version" };
    if (word === "--explain") kind = "explain";
    position = word === "--explain" ? position + 1 : takeCluster(words, position, given);
  }
  if (words[position] === "--") position++;
  return { kind, query: buildQuery(given, words.slice(position), parseContext) };
}
