// `copy` with globs as its sources. Each pattern's base is a source, and the patterns choose what is copied from it.
import { isAbsolute, resolve } from "node:path";
import type { CopyRequest } from "../copy/request.ts";
import { baseOf, checkPatterns, escapePosixPath, isDynamic, isNegative } from "../glob/patterns.ts";
import { directoryOf, settingsOf } from "../glob/settings.ts";
import { absolutePath, TaskPatterns } from "../glob/task-patterns.ts";
import { tasksOf } from "../glob/tasks.ts";
import type { State } from "../match/fast-glob/states.ts";
import { globSetNode } from "../primaries/glob-set.ts";
import { combine } from "../query/expression.ts";
import { type Bytes, toBytes, toText } from "../system/bytes.ts";
import type { CopyGlobOptions } from "./copy-api.ts";
import { contains } from "./remove/patterns.ts";

/** `request` has no sources yet. */
export function withGlobs(request: CopyRequest, source: unknown, options: CopyGlobOptions): CopyRequest {
  if (request.destinationIsCopy) throw new TypeError("the option 'glob' cannot go with 'noTargetDirectory'");
  if (request.destination === "") throw new TypeError("the destination is empty");
  const patterns = checkPatterns(source);
  const settings = settingsOf(options);
  const cwd = directoryOf(options.cwd);
  const negative = tasksOf(["*", ...patterns.filter(isNegative)], settings)[0]?.negative ?? [];
  const destination = resolve(toText(request.destination));
  const states = new Map<Bytes, State>();

  function addSource(path: string, base: string, positive: string[], dot: boolean): void {
    const root = absolutePath(cwd, `${base}/`);
    // Last time's copy must not be copied again.
    const ownCopy = contains(root, destination)
      ? [`${escapePosixPath(absolutePath(destination, "."))}/**`]
      : [];
    const compiled = new TaskPatterns([...negative, ...ownCopy], cwd, { ...settings, dot });
    states.set(toBytes(path), compiled.stateInBase({ base, positive }, root));
  }

  const byBase = new Map<string, string[]>();
  const judge = new TaskPatterns(negative, cwd, settings);
  for (const pattern of patterns.filter((each) => !isNegative(each))) {
    for (const alternative of tasksOf([pattern], settings).flatMap((task) => task.positive)) {
      if (
        !isDynamic(pattern, {}) ||
        (!isDynamic(alternative, {}) && baseOf(pattern) === baseOf(alternative))
      ) {
        // A plain path is copied as it is without the option, less what is excluded.
        const path = alternative.replace(/(?<=.)\/$/, "");
        const everything = [`${escapePosixPath(path)}/**`];
        if (!judge.rejects(path, true)) addSource(absolutePath(cwd, path), path, everything, true);
        continue;
      }
      // `{a,b}/*.js` keeps "a" and "b" apart.
      const leavesBase = isAbsolute(alternative) !== isAbsolute(pattern) || /^\.\.\//.test(alternative);
      const base = baseOf(leavesBase ? alternative : pattern);
      byBase.set(base, [...(byBase.get(base) ?? []), alternative]);
    }
  }
  for (const [base, positive] of byBase)
    addSource(`${absolutePath(cwd, `${base}/`)}/.`, base, positive, settings.dot);

  const { query } = request;
  return {
    ...request,
    query: {
      ...query,
      roots: [...states.keys()],
      expression: combine("and", [globSetNode(states), query.expression]),
    },
    onlyNeededDirectories: true,
    destination: toBytes(`${destination}/`),
    destinationIsDirectory: true,
    leavesOutDestination: true,
  };
}
