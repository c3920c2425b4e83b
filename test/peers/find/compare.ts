import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, inject } from "vitest";
import { backEnd, type RunOptions, type Tree } from "../../support/index.ts";
import type { Job, Report } from "./driver.ts";

const SHOWN_DIFFERENCES = 4;
const SHOWN_LINES = 4;

function bundledDriver(): string {
  const stage = inject("stage");
  const outfile = join(stage, `driver-${backEnd}-${process.pid}.js`);
  // The staged package is one that an ordinary user can read.
  const dist = join(realpathSync(join(stage, "bin/tsfind")), "../../dist");
  if (!existsSync(outfile)) {
    buildSync({
      entryPoints: [join(import.meta.dirname, "driver.ts")],
      outfile,
      bundle: true,
      platform: "node",
      packages: "external",
      define: { __DIST_DIRECTORY__: JSON.stringify(dist) },
    });
  }
  return outfile;
}

function describe({ line, ours, theirs }: Report["differences"][number]): string {
  const [our, their] = [ours, theirs].map((outcome) =>
    [outcome.stdout, outcome.file, outcome.left, outcome.stderr].join("\n").split(/[\n\0]/),
  );
  const only = (some: string[], others: string[]) =>
    JSON.stringify(some.filter((each) => !others.includes(each)).slice(0, SHOWN_LINES));
  const words = line.map((word) => (/^[-\w./+,]+$/.test(word) ? word : `'${word}'`)).join(" ");
  return `${words}\n  ours: ${ours.status} ${only(our, their)}\n  theirs: ${theirs.status} ${only(their, our)}`;
}

/** Runs every line of the job both ways in the tree, and fails with the shortest that differ. */
export async function expectAgreement(tree: Tree, job: Job, options?: RunOptions): Promise<Report> {
  const timeout = 60_000 + 1000 * job.lines.length;
  const result = await tree.run("node", [bundledDriver()], {
    ...options,
    input: JSON.stringify(job),
    timeout,
  });
  expect(result.status, result.stderr).toBe(0);
  const report: Report = JSON.parse(result.stdout);
  const shortest = report.differences
    .sort((a, b) => a.line.length - b.line.length)
    .slice(0, SHOWN_DIFFERENCES);
  if (shortest.length > 0) {
    expect.fail(
      `${report.differences.length} of ${job.lines.length} differ:\n${shortest.map(describe).join("\n")}`,
    );
  }
  return report;
}
