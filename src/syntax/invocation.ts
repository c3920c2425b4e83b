import type { Query } from "../query/query.ts";
import type { Bytes } from "../system/bytes.ts";

/** What a command line asks for. */
export type Invocation =
  | { readonly kind: "search"; readonly query: Query }
  /** The same search as a tsfind command, to be run in `folder` if there is one. */
  | { readonly kind: "explain"; readonly query: Query; readonly folder?: Bytes }
  | { readonly kind: "help" }
  | { readonly kind: "version" };
