// The test harness. A test shows its tree, its command and its answer:
//
//   const tree = await makeTree({ a: "text", sub: { ln: link("../a"), big: file({ size: 2 ** 32 }) } });
//   expect(await tree.tsfind("-type", "l")).toPrint(["./sub/ln"]);
//   expect(await tree.with({ terminal: true, cwd: "sub" }).walk()).toPrint(["big", "ln"]);
//   expect(await tree.shell("tsfind | head -n 1")).toPrintInOrder(["."]);
//   expect(await tree.tsfind("-nmae")).toFail(/unknown primary/);
//
// - entries.ts has the makers, run.ts the options of `with` and `run`, matchers.ts the matchers.
// - Any string may hold bytes that are not UTF-8: `bytes("d\xe9")` works as a key, an argument and
//   an expected line. Arguments may be Buffers too.
// - For permission cases, `makeTree(spec, { asUser: true })` gives the tree to an ordinary user,
//   who also runs its commands.
// - A test that wants a peer, root or mounts starts with `needs("find", "root")`.
// - The folders named in vitest.config.mjs run once on each back end. A case for one of them stands
//   under `if (backEnd === "native")`, or in a file named *.native.test.ts or *.portable.test.ts.
// - Node joins a child's streams by sockets. Use `shell` where a real pipe matters.
// - On Windows and macOS, a test that asks for what only Linux has is skipped: see other-systems.ts.
// - dist is rebuilt before each run, and a tree is removed when its test ends.
export * from "./entries.ts";
export { backEnd, layer, needs } from "./needs.ts";
export { cannotApply, onWindows, underWine } from "./other-systems.ts";
export { propertyOptions } from "./property.ts";
export { bytes, decode, encode } from "./raw-text.ts";
export type { Argument, Result, RunOptions } from "./run.ts";
export { ORDINARY_USER } from "./stage.ts";
export { makeTree, type Tree } from "./tree.ts";
