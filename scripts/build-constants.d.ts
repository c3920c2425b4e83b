// Set by scripts/bundles.mjs in the bundle, and by vitest.config.mjs in the tests.

/** The version in package.json. */
declare const __VERSION__: string;

/** The package's dist directory. Undefined once a bundler has copied the code into another program. */
declare const __DIST_DIRECTORY__: string | undefined;
