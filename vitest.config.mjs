import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { addonApplies } from "./scripts/addon.mjs";
import { dist, manifest } from "./scripts/package.mjs";
import { preferInstalledPeers } from "./scripts/peers.mjs";
import { checkWineSkips, forbidSkips } from "./test/support/forbid-skips.mjs";

preferInstalledPeers();

// A few tests cannot run under a sanitizer. The plain run before it has run them.
// Windows and macOS skip what they cannot do. Under Wine, only the listed reasons are accepted.
const skipsAllowed =
  !process.env.CI || process.platform !== "linux" || process.env.CFLAGS?.includes("-fsanitize");

const ON_BOTH_BACK_ENDS = "test/{commands,peers,library,faults,system,traversal,exec,copy,evaluate}/**";

// A limit here only ends a hang: speed is the benchmark's business.
const TIMEOUT = 120_000;

/** Node cannot `require` TypeScript, so under test a lazy module of src is imported like any other. */
const importLazyModules = {
  name: "import lazy modules",
  enforce: "pre",
  transform(source, id) {
    if (!id.includes("/src/")) return undefined;
    const imports = [];
    const code = source.replace(/\brequire\(("\.[^"]+\.ts")\)/g, (_, path) => {
      imports.push(`import * as lazy${imports.length} from ${path};`);
      return `lazy${imports.length - 1}`;
    });
    // At the end, so that line numbers stay as they are.
    return imports.length === 0 ? undefined : { code: code + imports.join("\n"), map: null };
  },
};

function project(name, test) {
  return {
    plugins: [importLazyModules],
    define: {
      __VERSION__: JSON.stringify(manifest.version),
      __DIST_DIRECTORY__: JSON.stringify(dist),
    },
    test: {
      name,
      setupFiles: ["test/support/setup.ts"],
      testTimeout: TIMEOUT,
      hookTimeout: TIMEOUT,
      // Wine occasionally fails to start a process for the harness.
      ...(process.env.TSFIND_TEST_WINE && { retry: { count: 2, condition: /^spawn UNKNOWN/ } }),
      ...test,
    },
  };
}

function backEndProject(name, other) {
  return project(name, {
    include: [`${ON_BOTH_BACK_ENDS}/*.test.ts`],
    exclude: [`**/*.${other}.test.ts`],
    env: { TSFIND_BACKEND: name },
  });
}

export default defineConfig({
  test: {
    // By default one core is left idle.
    maxWorkers: availableParallelism(),
    ...(!skipsAllowed && { reporters: ["default", forbidSkips] }),
    ...(process.env.TSFIND_TEST_WINE && { reporters: ["default", checkWineSkips] }),
    globalSetup: ["test/support/global-setup.ts"],
    projects: [
      project("unit", {
        include: ["test/**/*.test.ts"],
        exclude: [ON_BOTH_BACK_ENDS, ...(process.platform === "win32" ? [] : ["test/windows/**"])],
      }),
      ...(addonApplies ? [backEndProject("native", "portable")] : []),
      backEndProject("portable", "native"),
    ],
  },
});
