import type { Settings } from "../../query/query.ts";

/** An argument of tsfind that is no part of the expression. */
export interface Flag {
  readonly names: readonly string[];
  readonly summary: string;
  apply(settings: Settings): void;
}

function followFlag(name: string, follow: Settings["follow"], summary: string): Flag {
  return {
    names: [name],
    summary,
    apply(settings) {
      settings.follow = follow;
    },
  };
}

export const FLAGS: readonly Flag[] = [
  followFlag("-P", "never", "Follow no symbolic links (the default)."),
  followFlag("-H", "roots", "Follow a root that is a symbolic link."),
  followFlag("-L", "always", "Follow all symbolic links."),
];
