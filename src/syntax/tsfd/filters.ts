// tsfd's filters as tests of tsfind.
import { combine, type Expression, not } from "../../query/expression.ts";
import { UsageError } from "../../query/usage-error.ts";
import { type Bytes, toText } from "../../system/bytes.ts";
import { quote, shellQuote } from "../../system/quote.ts";
import type { PrimaryWords, TsfdSettings, TypeLetter } from "./option-values.ts";

/** `origin` is the option that the user wrote, for messages. */
export type MakePrimary = (words: PrimaryWords, origin: string | undefined) => Expression;

export function withOperand(option: string, operand: Bytes): string {
  return `${option} ${toText(shellQuote(operand))}`;
}

/** Several --type values are alternatives. "executable" and "empty" narrow them, and imply types of their own. */
export function typeTests(types: readonly TypeLetter[], primary: MakePrimary): Expression[] {
  const kinds = new Set<string>(types.filter((type) => type !== "x" && type !== "e"));
  if (types.includes("x")) kinds.add("f");
  if (types.includes("e") && !kinds.has("f") && !kinds.has("d")) kinds.add("f").add("d");
  if (kinds.size === 0) return [];
  const anyKind = Array.from(kinds, (kind) =>
    primary(["-type", kind], `--type ${types.includes(kind as TypeLetter) ? kind : types.at(-1)}`),
  );
  return [
    combine("or", anyKind),
    ...(types.includes("x") ? [primary(["-executable"], "--type x")] : []),
    ...(types.includes("e") ? [primary(["-empty"], "--type e")] : []),
  ];
}

/** fd's size bounds are inclusive, and find's are exclusive. */
function sizeWords(name: "-size" | "-du", size: Bytes): PrimaryWords {
  const [, sign, digits, prefix = "", binary] = /^([-+]?)(\d+)(?:b|([kmgt])(i?)b?)$/i.exec(size) ?? [];
  if (digits === undefined) {
    const units = "b, k, m, g, t, ki, mi, gi or ti";
    throw new UsageError(
      `-${name}: ${quote(size)} is not a size such as +10k or -1Mi (the unit is ${units})`,
    );
  }
  const power = prefix === "" ? 0 : "kmgt".indexOf(prefix.toLowerCase()) + 1;
  const bytes = BigInt(digits) * (binary ? 1024n : 1000n) ** BigInt(power);
  if (sign === "+") return bytes === 0n ? ["-true"] : [name, `+${bytes - 1n}c`];
  return [name, sign === "-" ? `-${bytes + 1n}c` : `${bytes}c`];
}

function ownerTests(owner: Bytes, primary: MakePrimary): Expression[] {
  const sides = owner.split(":");
  if (sides.length > 2) throw new UsageError(`--owner: ${quote(owner)} has more than one ':'`);
  return sides.flatMap((side, index) => {
    if (side === "") return [];
    const test = primary([index === 0 ? "-user" : "-group", side.replace(/^!/, "")], "--owner");
    return side.startsWith("!") ? not(test) : test;
  });
}

export function metadataTests(
  { sizes, changedWithin, changedBefore, owner }: TsfdSettings,
  primary: MakePrimary,
): Expression[] {
  const tests = sizes.map((size) => primary(sizeWords("-size", size), "--size"));
  if (sizes.length > 0) tests.unshift(primary(["-type", "f"], "--size"));
  if (changedWithin !== undefined)
    tests.push(primary(["-modified-after", changedWithin], withOperand("--changed-within", changedWithin)));
  if (changedBefore !== undefined)
    tests.push(primary(["-modified-before", changedBefore], withOperand("--changed-before", changedBefore)));
  return owner === undefined ? tests : [...tests, ...ownerTests(owner, primary)];
}

/** The costly tests. --duplicate is last, so that it compares only the files that pass all others. */
export function contentTests(settings: TsfdSettings, primary: MakePrimary): Expression[] {
  const searches = (["contains", "icontains", "grep"] as const).flatMap((name) =>
    settings[name].map((text) => primary([`-${name}`, text], withOperand(`--${name}`, text))),
  );
  return [
    ...(settings.tracked ? [primary(["-tracked"], "--tracked")] : []),
    ...searches,
    ...settings.diskUses.map((size) => primary(sizeWords("-du", size), withOperand("--du", size))),
    ...(settings.duplicate ? [primary(["-duplicate"], "--duplicate")] : []),
  ];
}
