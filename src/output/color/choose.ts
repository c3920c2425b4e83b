import type { ColorChoice } from "../../query/settings.ts";
import { toBytes } from "../../system/bytes.ts";
import { InputError } from "../../system/errors.ts";
import { parseBsdColors, parseLsColors, type Scheme } from "./scheme.ts";

type Environment = Readonly<Record<string, string | undefined>>;

export function wantsColor(choice: ColorChoice, isTerminal: boolean, environment: Environment): boolean {
  if (choice !== "auto") return choice === "always";
  return isTerminal && !environment.NO_COLOR && environment.TERM !== "dumb";
}

/** A scheme that cannot be read gives a warning and no colour: it is no reason to refuse a search. */
export function readScheme(
  { LS_COLORS, LSCOLORS }: Environment,
  warn: (message: string) => void,
): Scheme | undefined {
  try {
    return !LS_COLORS && LSCOLORS
      ? parseBsdColors(toBytes(LSCOLORS))
      : parseLsColors(toBytes(LS_COLORS ?? ""));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`${error.message}; colours are off`);
    return undefined;
  }
}
