// tsfd's filters as tests of tsfind.
import { combine, type Expression, not } from "../../query/expression.ts";
import { UsageError } from "../../query/usage-error.ts";
import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import type { PrimaryWords, TsfdSettings, TypeLetter } from "./settings.ts";

export type MakePrimary = (words: PrimaryWords) => Expression;

/** Kinds of file are alternatives. "Executable" and "empty" narrow them, and bring kinds of their own. */
export function typeTests(types: readonly TypeLetter[], primary: MakePrimary): Expression[] {
  const kinds = new Set<string>(types.filter((type) => type !== "x" && type !== "e"));
  if (types.includes("x")) kinds.add("f");
  if (types.includes("e") && !kinds.has("f") && !kinds.has("d")) kinds.add("f").add("d");
  if (kinds.size === 0) return [];
  const anyKind = Array.from(kinds, (kind) => primary(["-type", kind]));
  return [
    combine("or", anyKind),
    ...(types.includes("x") ? [primary(["-executable"])] : []),
    ...(types.includes("e") ? [primary(["-empty"])] : []),
  ];
}

/** fd's bounds take in the size itself; find's do not. */
function sizeWords(size: Bytes): PrimaryWords {
  const [, sign, digits, prefix = "", binary] = /^([-+]?)(\d+)(?:b|([kmgt])(i?)b?)$/i.exec(size) ?? [];
  if (digits === undefined) {
    const units = "b, k, m, g, t, ki, mi, gi or ti";
    throw new UsageError(`--size: ${quote(size)} is not a size such as +10k or -1Mi (the unit is ${units})`);
  }
  const power = prefix === "" ? 0 : "kmgt".indexOf(prefix.toLowerCase()) + 1;
  const bytes = BigInt(digits) * (binary ? 1024n : 1000n) ** BigInt(power);
  if (sign === "+") return bytes === 0n ? ["-true"] : ["-size", `+${bytes - 1n}c`];
  return ["-size", sign === "-" ? `-${bytes + 1n}c` : `${bytes}c`];
}

function ownerTests(owner: Bytes, primary: MakePrimary): Expression[] {
  const sides = owner.split(":");
  if (sides.length > 2) throw new UsageError(`--owner: ${quote(owner)} has more than one ':'`);
  return sides.flatMap((side, index) => {
    if (side === "") return [];
    const test = primary([index === 0 ? "-user" : "-group", side.replace(/^!/, "")]);
    return side.startsWith("!") ? not(test) : test;
  });
}

export function metadataTests(
  { sizes, changedWithin, changedBefore, owner }: TsfdSettings,
  primary: MakePrimary,
): Expression[] {
  const words: PrimaryWords[] = sizes.length > 0 ? [["-type", "f"], ...sizes.map(sizeWords)] : [];
  if (changedWithin !== undefined) words.push(["-modified-after", changedWithin]);
  if (changedBefore !== undefined) words.push(["-modified-before", changedBefore]);
  return [...words.map(primary), ...(owner === undefined ? [] : ownerTests(owner, primary))];
}
