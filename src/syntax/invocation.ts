import type { Query } from "../query/query.ts";

/** What a command line asks for. */
export type Invocation =
  | { readonly kind: "search"; readonly query: Query }
  | { readonly kind: "help" }
  | { readonly kind: "version" };
