import type { Scheme } from "./scheme.ts";

interface Rule {
  readonly order: number;
  readonly code: string;
}

function foldAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/**
 * Gives the code for a name by its end, as GNU ls 9.2 and later do. The last rule that fits wins. Case is
 * ignored, unless spellings of one suffix were given different colours.
 */
export function compileSuffixes(suffixes: Scheme["suffixes"]): (name: string) => string | undefined {
  const spellings = new Map<string, Map<string, Rule>>();
  for (const [order, [suffix, code]] of suffixes.entries()) {
    const folded = foldAscii(suffix);
    spellings.set(folded, (spellings.get(folded) ?? new Map<string, Rule>()).set(suffix, { order, code }));
  }
  const anyCase = new Map<string, Rule>();
  for (const [folded, rules] of spellings) {
    const [last, ...others] = [...rules.values()].sort((a, b) => b.order - a.order);
    if (last !== undefined && others.every(({ code }) => code === last.code)) anyCase.set(folded, last);
  }
  const lengths = [...new Set(suffixes.map(([suffix]) => suffix.length))].sort((a, b) => a - b);

  return (name) => {
    const folded = foldAscii(name);
    let best: Rule | undefined;
    for (const length of lengths) {
      const start = name.length - length;
      if (start < 0) break;
      const end = folded.slice(start);
      const rule = anyCase.get(end) ?? spellings.get(end)?.get(name.slice(start));
      if (rule !== undefined && (best === undefined || rule.order > best.order)) best = rule;
    }
    return best?.code;
  };
}
