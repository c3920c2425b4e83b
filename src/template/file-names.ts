// A file's name as a template. A placeholder whose value is a list, or has line breaks, branches:
// the name is filled once for each item, and everything below it sees which item that was.

import { HandlebarsTemplate, type Scope } from "./handlebars.ts";
import type { Located, Path } from "./handlebars-parser.ts";
import { ownValue, type Values, valueAt, withValue } from "./lookup.ts";

export interface BranchScope extends Scope {
  /** Overrides the data with the chosen item in place of each list, so that no list branches twice. */
  readonly narrowed: Values;
}

export interface Branch {
  readonly name: string;
  readonly scope: BranchScope;
}

export function rootScope(data: Values): BranchScope {
  return { data, narrowed: {}, branch: {}, index: {} };
}

export class NameTemplate {
  readonly #template: HandlebarsTemplate;
  readonly #placeholders: { readonly node: Located; readonly path: readonly string[] }[] = [];

  /** The keys of the data that the name can reach. Only these are looked at for each branch. */
  readonly #keys: readonly string[];

  constructor(name: string, data: Values) {
    this.#keys = Object.keys(data).filter((key) => name.includes(key));
    this.#template = new HandlebarsTemplate(name);
    for (const node of this.#template.program.body) {
      if (node.type !== "MustacheStatement" || node.params.length > 0) continue;
      const path = node.path.type === "PathExpression" ? dataPath(node.path) : [String(node.path.original)];
      this.#placeholders.push({ node, path });
    }
  }

  /**
   * Every way to fill the name, the leftmost placeholder varying slowest. A choice that meets an empty
   * list gives `undefined`, so that the caller can bound the work by counting what it is given.
   */
  *branches(scope: BranchScope, from = 0): Generator<Branch | undefined> {
    const holderOf = (key: string): Values =>
      Object.hasOwn(scope.narrowed, key) ? scope.narrowed : scope.data;
    const view = { ...scope, data: Object.fromEntries(this.#keys.map((key) => [key, holderOf(key)[key]])) };
    for (const [offset, { node, path }] of this.#placeholders.slice(from).entries()) {
      const list = firstList(view, path);
      if (!list) continue;
      for (const [position, item] of list.items.entries()) {
        if (Array.isArray(item)) this.#template.refuse(node, "is a list of lists");
        yield* this.branches(choose(scope, view.data, list.path, item, position), from + offset);
      }
      if (list.items.length === 0) yield undefined;
      return;
    }
    yield { name: this.#template.render(view, "none"), scope };
  }
}

function dataPath({ data, depth, parts }: Path): readonly string[] {
  if (depth > 0) return [];
  if (!data) return parts;
  return parts[0] === "root" ? parts.slice(1) : [];
}

/** The first list on the way along `path` that has yet to branch: `pages` for `{{pages.slug}}`. */
function firstList(
  scope: Scope,
  path: readonly string[],
): { path: readonly string[]; items: readonly unknown[] } | undefined {
  let value: unknown = scope.data;
  for (const [index, key] of path.entries()) {
    value = ownValue(value, key);
    const next = path[index + 1];
    // `{{list.[0]}}` and `{{list.length}}` refer to the list itself.
    if (next !== undefined && ownValue(value, next) !== undefined) continue;
    const items = typeof value === "string" && /[\r\n]/.test(value) ? linesOf(value) : value;
    if (!Array.isArray(items)) continue;
    const prefix = path.slice(0, index + 1);
    return typeof valueAt(scope.index, prefix) === "number" ? undefined : { path: prefix, items };
  }
  return undefined;
}

function linesOf(text: string): string[] {
  return text.split(/[\r\n]/).filter((line) => line.trim() !== "");
}

function choose(
  scope: BranchScope,
  visible: Values,
  path: readonly string[],
  item: unknown,
  position: number,
): BranchScope {
  return {
    data: scope.data,
    narrowed: withValue({ ...scope.narrowed, ...visible }, path, item),
    branch: withValue(scope.branch, path, item),
    index: withValue(scope.index, path, position),
  };
}
