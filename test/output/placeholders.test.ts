import { expect, test } from "vitest";
import { compilePlaceholders } from "../../src/output/path-template.ts";

test.each([
  ["./a/b.tar.gz", "b.tar.gz|./a|a/b.tar|b.tar"],
  ["/a", "a|/|/a|a"],
  ["a.d/.rc", ".rc|a.d|a.d/.rc|.rc"],
  ["..x", "..x|.|..x|..x"],
  ["./-f.c", "-f.c|.|./-f|-f"],
  ["{}.{/}", "}|{}.{|{}.{/}|}"],
])("the parts of %s", (path, parts) => {
  expect(compilePlaceholders("{/}|{//}|{.}|{/.}", "format").fill(path)).toBe(parts);
});

test("doubled braces are escapes in a format, and in a command only around a placeholder", () => {
  expect(compilePlaceholders("{{a}} {{}} {x}", "format").fill("p")).toBe("{a} {} {x}");
  expect(compilePlaceholders("{{a}} {{}} {x}", "command").fill("p")).toBe("{{a}} {} {x}");
});
