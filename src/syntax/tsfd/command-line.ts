import { UsageError } from "../../query/usage-error.ts";
import { type Bytes, sliceBytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { quote } from "../../system/quote.ts";
import { nearestWord } from "../suggest.ts";
import { defaultTsfdSettings, type TsfdSettings } from "./option-values.ts";
import { OPTION_GROUPS, type Option } from "./options.ts";

/** Reads tsfd's arguments. Options and operands mix freely, and of two options that disagree the last wins. */
export function parseArguments(words: readonly Bytes[]): TsfdSettings {
  const options = new Map<string, Option>();
  for (const group of OPTION_GROUPS) {
    for (const option of group.options) for (const name of option.names) options.set(name, option);
  }
  const settings = defaultTsfdSettings();
  let at = 0;

  const find = (name: string): Option => {
    const option = options.get(name);
    if (option) return option;
    const word = words[at] as Bytes;
    const near = nearestWord(name.length > 2 ? name : `-${word}`, [...options.keys()]);
    const advice = near ? `did you mean '${near}'?` : "put '--' before a pattern that starts with '-'";
    throw new UsageError(`unknown option ${quote(name.length > 2 ? (name as Bytes) : word)}; ${advice}`, at);
  };

  const takeCommand = (joined: Bytes | undefined): Bytes[] => {
    if (joined !== undefined) return [joined];
    const start = at + 1;
    do at++;
    while (at < words.length && words[at] !== ";");
    return words.slice(start, at);
  };

  /** `joined` is an operand in the same word as the name. */
  const apply = (name: string, option: Option, joined: Bytes | undefined): void => {
    if (option.kind === "flag") {
      if (joined !== undefined) throw new UsageError(`${name} takes no value`, at);
      Object.assign(settings, option.sets);
    } else if (option.kind === "command") {
      const command = takeCommand(joined);
      if (command.length === 0) throw new UsageError(`${name} needs a command`, at);
      settings[option.addsTo].push(command);
    } else {
      const value = joined ?? (option.implied as Bytes | undefined) ?? words[++at];
      const isMissing = value === undefined || (joined === undefined && options.has(value));
      if (isMissing) throw new UsageError(`${name} needs a value (${option.operand})`, at);
      try {
        option.apply(settings, value);
      } catch (error) {
        throw error instanceof InputError ? new UsageError(`${name}: ${error.message}`, at) : error;
      }
    }
  };

  const applyLetters = (word: Bytes): void => {
    for (let index = 1; index < word.length; index++) {
      const name = `-${word[index]}`;
      const option = find(name);
      const rest = option.kind === "flag" ? "" : word.slice(index + 1);
      apply(name, option, rest === "" ? undefined : (rest.replace(/^=/, "") as Bytes));
      if (option.kind !== "flag") return;
    }
  };

  for (; at < words.length && words[at] !== "--"; at++) {
    const word = words[at] as Bytes;
    if (word.startsWith("--")) {
      const equals = word.indexOf("=");
      const name = equals < 0 ? word : word.slice(0, equals);
      apply(name, find(name), equals < 0 ? undefined : sliceBytes(word, equals + 1));
    } else if (word.startsWith("-") && word !== "-") applyLetters(word);
    else settings.operands.push(word);
  }
  settings.operands = settings.operands.concat(words.slice(at + 1));
  if (settings.request === "search") refuseTwoOutputs(settings);
  return settings;
}

function refuseTwoOutputs(settings: TsfdSettings): void {
  const reports = (["json", "count", "summary", "tree"] as const).filter((name) => settings[name]);
  const outputs = [
    ...reports.map((name) => `--${name}`),
    settings.commands.length > 0 && "--exec",
    settings.batchCommands.length > 0 && "--exec-batch",
    settings.delete && "--delete",
    settings.listDetails && "--list-details",
    settings.format !== undefined && "--format",
    settings.print0 && (settings.listDetails || settings.delete || reports.length > 0) && "--print0",
    settings.quiet &&
      (settings.delete || settings.commands.length + settings.batchCommands.length + reports.length > 0) &&
      "--quiet",
  ].filter(Boolean);
  if (outputs.length > 1) throw new UsageError(`${outputs[0]} and ${outputs[1]} cannot be used together`);
}
