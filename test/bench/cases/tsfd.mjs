import { writeFileSync } from "node:fs";
import { checkAgreement, interleave, outputOf } from "../measure.mjs";
import { fd, tsfd } from "../programs.mjs";
import { scratchPath } from "../scratch.mjs";
import { count, MEGABYTES, milliseconds } from "../searches.mjs";
import { flatTree, IGNORE_RULES, packagesTree } from "../trees.mjs";

export const title = "tsfd";

const PATTERN = "[0-9]\\.jpg$";
const LONG_FILE_LINES = 1000;

// The forms that real ignore files hold. None of them matches, so both files give one result.
const RULE_FORMS = ["*.ext#", "name#", "/folder#/", "prefix#*", "**/folder#/*.tmp", "docs#/out", "*.[ab]#z"];

function race(args, target) {
  return { ours: tsfd(...args), rivals: [{ ...fd(...args), target }], megabytes: MEGABYTES };
}

function longIgnoreFileCost(cwd, runs) {
  const short = IGNORE_RULES.trimEnd().split("\n");
  const filler = Array.from({ length: LONG_FILE_LINES - short.length }, (_, number) =>
    RULE_FORMS[number % RULE_FORMS.length].replace("#", `q${number}`),
  );
  const searches = [short, [...short, ...filler]].map((rules) => {
    const file = scratchPath(`ignore-${rules.length}`);
    writeFileSync(file, rules.join("\n"));
    return { ...tsfd("--no-ignore-vcs", "--ignore-file", file, PATTERN), cwd };
  });
  checkAgreement(...searches.map(outputOf), { label: "the short ignore file" });
  const [few, many] = interleave(searches, runs);
  const detail = `${milliseconds(many.seconds)} against ${milliseconds(few.seconds)}`;
  return { value: many.seconds / few.seconds, detail };
}

export function cases({ tree, size }) {
  const files = Math.ceil(size / 1000);
  const entries = Math.ceil(size / 25);
  return [
    {
      name: "tsfd-packages",
      work: `\`-e ts\` in a repository of npm packages, about ${count(entries)} entries`,
      runs: 21,
      tree: () => packagesTree(entries),
      ...race(["-e", "ts"], 1.4),
    },
    { name: "tsfd-name", work: `\`-u '${PATTERN}'\``, tree, ...race(["-u", PATTERN], 2) },
    { name: "tsfd-ignore", work: `\`'${PATTERN}'\`, with ignore rules`, tree, ...race([PATTERN], 2.5) },
    {
      name: "tsfd-exec",
      work: `\`-x true\` on ${count(files)} files`,
      tree: () => flatTree(files),
      ...race(["-x", "true"], 1),
    },
    {
      name: "tsfd-rules",
      work: `an ignore file of ${count(LONG_FILE_LINES)} lines, over one of 5`,
      figure: (runs) => longIgnoreFileCost(tree(), runs),
      unit: "×",
      digits: 2,
      atMost: 1.5,
    },
  ];
}
