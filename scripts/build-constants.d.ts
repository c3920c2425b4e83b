// Set by scripts/bundles.mjs in the bundles, and by vitest.config.mjs in the tests.

/** The version in package.json. */
declare const __VERSION__: string;

/** The directory that holds linux-ARCH.node. */
declare const __ADDON_DIRECTORY__: string;
