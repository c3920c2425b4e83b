import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { shareFolder } from "../../scripts/manual/write.mjs";
import { commands, manifest, root } from "../../scripts/package.mjs";
import { parseFormat } from "../../src/output/printf/parse.ts";
import { makeTree, needs } from "../support/index.ts";

const squeezed = (text: string) => text.replace(/\s/g, "");

test.for(commands)("man %s renders with no warning, and holds all that --help does", async (name) => {
  needs("man");
  const tree = await makeTree({}, { env: { MANPATH: join(shareFolder, "man"), MANWIDTH: "80" } });
  const page = await tree.run("man", ["--warnings=w", name]);
  expect(page).toMatchObject({ status: 0, stderr: "" });
  const { lines } = await tree.run(name, [name === "tsfind" ? "--help=all" : "--help"]);
  const phrases = lines
    .flatMap((line) => line.replace(/^Usage:|^Examples:|:$/, "").split("  # "))
    .map(squeezed);
  expect(phrases.length).toBeGreaterThan(20);
  expect(phrases.filter((phrase) => !squeezed(page.stdout).includes(phrase))).toEqual([]);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

test("tsfind --help fits two screens, with its examples first", async () => {
  const { lines } = await (await makeTree()).tsfind("--help");
  expect(lines[2]).toBe("Examples:");
  expect(lines.length).toBeLessThanOrEqual(72);
  expect(lines.at(-1)).toContain("--help=all");
});

test("the full help lists every letter that -printf takes", async () => {
  const { stdout } = await (await makeTree()).tsfind("--help=all");
  const letters = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const known = letters.filter((letter) => parseFormat(`%${letter}s`).warnings.length === 0);
  expect(known.length).toBeGreaterThan(25);
  expect(known.filter((letter) => !stdout.split("Directives of -printf")[1].includes(`%${letter}`))).toEqual(
    [],
  );
});

test("package.json names each page, for npm to link", () => {
  expect(manifest.man).toEqual(commands.map((name) => relative(root, `${shareFolder}/man/man1/${name}.1`)));
});
