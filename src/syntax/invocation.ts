import type { Query } from "../query/query.ts";

/** What a command line asks for. "explain" prints the search as a tsfind command. */
export type Invocation =
  { readonly kind: "search" | "explain"; readonly query: Query } | { readonly kind: "help" | "version" };
