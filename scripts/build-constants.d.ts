// Set by scripts/bundles.mjs in the bundle, and by vitest.config.mjs in the tests.

/** The version in package.json. */
declare const __VERSION__: string;

/** The package's dist directory. Undefined once a bundler has copied the code into another program. */
declare const __DIST_DIRECTORY__: string | undefined;

/** A line for each group of primaries, with a space on both sides of each name. Set only in the bundle. */
declare const __PRIMARY_NAMES__: string | undefined;
