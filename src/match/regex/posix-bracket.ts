import type { Bytes } from "../../system/bytes.ts";
import { quote } from "../../system/quote.ts";
import { type CharTest, toUpper } from "../characters.ts";
import { posixClass } from "../posix-classes.ts";
import type { Cursor } from "./cursor.ts";
import type { Dialect } from "./dialects.ts";

/**
 * Reads the members of a bracket expression, from after its `[` or `[^` to past its `]`.
 * When case is ignored the members are in upper case, and so must be the character tested.
 */
export function parseBracketMembers(cursor: Cursor, dialect: Dialect, ignoreCase: boolean): CharTest {
  const unmatched = (): Error => cursor.error("'[' has no matching ']'");

  function literal(): number {
    if (cursor.done) throw unmatched();
    const code = cursor.takeCharacter();
    return ignoreCase ? toUpper(code) : code;
  }

  function single(close: string): number {
    const code = literal();
    if (!cursor.take(close))
      throw cursor.error(`one character and then '${close}' must follow '[${close[0]}'`);
    return code;
  }

  function namedClass(): CharTest {
    const end = cursor.pattern.indexOf(":]", cursor.at);
    if (end < 0) throw cursor.error("'[:' has no matching ':]'");
    const name = cursor.pattern.slice(cursor.at, end);
    cursor.at = end + 2;
    const test = posixClass(ignoreCase && (name === "upper" || name === "lower") ? "alpha" : name);
    if (test === undefined) throw cursor.error(`there is no character class ${quote(name as Bytes)}`);
    return test;
  }

  /** One character's code, which can bound a range; or a class, which cannot. */
  function element(): number | CharTest {
    if (cursor.take("[.")) return single(".]");
    if (cursor.take("[=")) {
      const wanted = single("=]");
      return (code) => code === wanted;
    }
    if (dialect.posixBrackets && cursor.take("[:")) return namedClass();
    if (dialect.escapesInBrackets) cursor.take("\\");
    return literal();
  }

  const seesRange = (): boolean => cursor.sees("-") && !cursor.sees("-]");

  function member(): CharTest {
    const first = element();
    if (typeof first !== "number") return first;
    if (!seesRange()) return (code) => code === first;
    cursor.at++;
    const last = element();
    if (typeof last !== "number") throw cursor.error("a range cannot end in a class");
    if (last < first && dialect.posixBrackets) throw cursor.error("a range ends before it starts");
    return (code) => code >= first && code <= last;
  }

  const members = [member()];
  while (!cursor.take("]")) {
    if (seesRange()) throw cursor.error("in brackets, a '-' that makes no range must come first or last");
    members.push(member());
  }
  return (code) => members.some((test) => test(code));
}
