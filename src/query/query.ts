import type { SkipSettings } from "../ignore/skipping.ts";
import type { ColorChoice } from "../output/color/choose.ts";
import type { Bytes } from "../system/bytes.ts";
import { defaultWalkSettings, type WalkSettings } from "../traversal/options.ts";
import type { Expression } from "./expression.ts";

/** What holds for a whole search, wherever on the command line it was asked for. */
export interface Settings extends WalkSettings {
  /** Each folder's entries come in the order of their names' bytes. */
  sorted: boolean;
  /** Output is flushed after every entry. */
  unbuffered: boolean;
  /** Actions that would change anything print a shell command instead. */
  dryRun: boolean;
  /** -ok takes its answers from stdin, so nothing else may read it. */
  readsAnswers: boolean;
  color: ColorChoice;
  /** Ignored, hidden and excluded entries, which no test sees. */
  skip?: SkipSettings;
}

/** A search, as plain data. Every front end makes one of these, and does nothing else. */
export interface Query {
  readonly roots: readonly Bytes[];
  readonly settings: Readonly<Settings>;
  readonly expression: Expression;
}

export function defaultSettings(): Settings {
  return {
    ...defaultWalkSettings(),
    sorted: false,
    unbuffered: false,
    dryRun: false,
    readsAnswers: false,
    color: "auto",
  };
}
