// Reporters that fail the run if a test was skipped, however that came about.
import { REASONS } from "./cannot-apply.mjs";

export const forbidSkips = {
  onTestRunEnd(modules) {
    for (const module of modules) {
      for (const test of module.children.allTests("skipped")) {
        console.error(`CI skips no test: ${module.relativeModuleId} > ${test.fullName}`);
        process.exitCode = 1;
      }
    }
  },
};

/** Under Wine a test may be skipped for a reason in cannot-apply.mjs, as long as a third of them run. */
export const checkWineSkips = {
  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const skipped = tests.filter((test) => test.result().state === "skipped");
    const counts = new Map(Object.values(REASONS).map((reason) => [reason, 0]));
    for (const test of skipped) {
      const { note } = test.result();
      if (counts.has(note)) counts.set(note, counts.get(note) + 1);
      else {
        console.error(`Skipped for no listed reason: ${test.module.relativeModuleId} > ${test.fullName}`);
        process.exitCode = 1;
      }
    }
    for (const [reason, count] of counts)
      if (count > 0) console.log(`${String(count).padStart(5)} skipped: ${reason}`);
    if ((tests.length - skipped.length) * 3 > tests.length) return;
    console.error(`Only ${tests.length - skipped.length} of ${tests.length} tests ran.`);
    process.exitCode = 1;
  },
};
