import { expect, test } from "vitest";
import { compileFnmatch, compilePathFnmatch } from "../../src/match/fnmatch.ts";
import { toBytes } from "../../src/system/bytes.ts";
import recorded from "../data/fnmatch.json";

test.each(recorded)(
  "$pattern on $name is $matches, as in glibc",
  ({ pattern, name, ignoreCase, matches }) => {
    const options = { ignoreCase, unicode: true };
    const bytes = toBytes(name);
    expect(compileFnmatch(toBytes(pattern), options)(`x${bytes}y`, 1, bytes.length + 1)).toBe(matches);
    const cut = bytes.lastIndexOf("/") + 1;
    expect(compilePathFnmatch(toBytes(pattern), options)(bytes.slice(0, cut), bytes, cut, bytes.length)).toBe(
      matches,
    );
  },
);
