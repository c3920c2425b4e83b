import type { Bytes } from "../system/bytes.ts";
import type { Expression } from "./expression.ts";
import type { Settings } from "./settings.ts";

/** A search, as plain data. Every front end makes one of these, and hands it to the driver. */
export interface Query {
  readonly roots: readonly Bytes[];
  readonly settings: Readonly<Settings>;
  readonly expression: Expression;
  /** The consumer of the entries for which the expression is true. Without one, only the actions have any effect. */
  readonly consumer?: { readonly kind: "yield" | "copy"; readonly needsStat: boolean };
  /** The directory that the command has changed to. A script that repeats the search must change to it too. */
  readonly directory?: Bytes | undefined;
}

/** What a command line asks for. "explain" prints the search as a tsfind command. */
export type Invocation =
  | { readonly kind: "search" | "explain"; readonly query: Query }
  | { readonly kind: "help" | "full help" | "version" };
