// Operands for primaries that have several settings.
import { type Bytes, sliceBytes } from "../system/bytes.ts";
import { type Operands, refuse } from "./operands.ts";

/** One argument that lists some of `known`, with commas between. */
export function takeKeywords<Keyword extends string>(args: Operands, known: readonly Keyword[]): Keyword[] {
  const what = `some of ${known.join(", ")}`;
  const words = args.take(what).split(",") as Bytes[];
  return words.map(
    (word) => known.find((keyword) => keyword === (word as string)) ?? refuse(args, word, what),
  );
}

/** The arguments of the form `KEY=VALUE` that come next, each at most once. `forms` has the values allowed. */
export function takeSettings<Key extends string>(
  args: Operands,
  forms: Readonly<Record<Key, { test(value: string): boolean }>>,
): Partial<Record<Key, Bytes>> {
  const settings: Partial<Record<Key, Bytes>> = {};
  for (;;) {
    const key = (Object.keys(forms) as Key[]).find((name) => args.peek()?.startsWith(`${name}=`));
    if (key === undefined || key in settings) return settings;
    const value = sliceBytes(args.take(key), key.length + 1);
    if (!forms[key].test(value)) refuse(args, value, `another value for ${key}`);
    settings[key] = value;
  }
}
