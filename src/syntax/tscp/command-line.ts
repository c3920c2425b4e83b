import type { CopyRequest } from "../../copy/request.ts";
import type { ParseContext } from "../../primaries/host.ts";
import { blaming, UsageError } from "../../query/usage-error.ts";
import { type Bytes, NO_BYTES, sliceBytes } from "../../system/bytes.ts";
import { HERE } from "../../system/paths.ts";
import { quote } from "../../system/quote.ts";
import type { Values } from "../../template/lookup.ts";
import { suggestion } from "../suggest.ts";
import { defaultCopySettings, makeRequest } from "./option-values.ts";
import { type CommandSettings, OPTION_GROUPS, type Option } from "./options.ts";

export interface CommandLine {
  readonly settings: CommandSettings;
  readonly operands: readonly Bytes[];
}

/** Options may stand anywhere before `--`, and short ones may be run together. */
export function parseTscpCommand(words: readonly Bytes[]): CommandLine {
  const settings: CommandSettings = {
    ...defaultCopySettings(),
    ...{ task: "copy", verbose: false, quiet: false, progress: true, data: [] },
  };
  const operands: Bytes[] = [];
  let position = 0;

  function apply(name: string, option: Option, joined: Bytes | undefined): void {
    if (option.operand === undefined && joined !== undefined)
      throw new UsageError(`${name} takes no value`, position);
    const value = option.operand === undefined ? NO_BYTES : (joined ?? option.implied ?? words[++position]);
    if (value === undefined) throw new UsageError(`${name} needs ${option.operand}`, position);
    blaming(
      () => position,
      () => option.apply(settings, value as Bytes),
    );
  }

  function takeShortOptions(word: Bytes): void {
    for (let at = 1; at < word.length; at++) {
      const name = `-${word[at]}`;
      const option = optionNamed(name, position);
      const takesRest = option.operand !== undefined && option.implied === undefined;
      apply(name, option, (takesRest && sliceBytes(word, at + 1)) || undefined);
      if (takesRest) return;
    }
  }

  for (; position < words.length && settings.task !== "help" && settings.task !== "version"; position++) {
    const word = words[position] as Bytes;
    if (word === "--") return { settings, operands: operands.concat(words.slice(position + 1)) };
    if (word.startsWith("--")) {
      const [name = ""] = word.split("=", 1);
      apply(name, optionNamed(name, position), name === word ? undefined : sliceBytes(word, name.length + 1));
    } else if (word.startsWith("-") && word !== "-") takeShortOptions(word);
    else operands.push(word);
  }
  return { settings, operands };
}

function optionNamed(name: string, position: number): Option {
  const options = OPTION_GROUPS.flatMap((group) => group.options);
  const option = options.find(({ names }) => names.includes(name));
  if (option) return option;
  const known = options.flatMap(({ names }) => names);
  throw new UsageError(`unknown option ${quote(name as Bytes)}${suggestion(name, known)}`, position);
}

export function requestFor(
  { settings, operands }: CommandLine,
  data: Values | undefined,
  parseContext: ParseContext,
): CopyRequest {
  if (settings.targetDirectory !== undefined) {
    if (operands.length === 0) throw new UsageError("give a source to copy into the folder of -t");
    return makeRequest(
      settings,
      { sources: operands, destination: settings.targetDirectory, data },
      parseContext,
    );
  }
  if (operands.length === 0 && data) {
    const implied = { sources: [HERE], destination: "target" as Bytes, data };
    return {
      ...makeRequest(settings, implied, parseContext),
      destinationIsCopy: true,
      leavesOutDestination: true,
    };
  }
  const destination = operands.at(-1);
  if (destination === undefined)
    throw new UsageError("give a source and a destination; --help lists the options");
  if (operands.length === 1) throw new UsageError(`give a destination after ${quote(destination)}`);
  return makeRequest(settings, { sources: operands.slice(0, -1), destination, data }, parseContext);
}
