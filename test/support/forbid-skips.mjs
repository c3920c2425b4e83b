// A reporter that fails the run if any test was skipped, however that came about.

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
