// The licences of the packages whose code is in the bundle.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root } from "./package.mjs";

const PACKAGE_DIRECTORY = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function manifestOf(directory) {
  return JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
}

function noticeOf(directory) {
  const { name, version } = manifestOf(directory);
  const file = readdirSync(directory).find((each) => /^licen[cs]e/i.test(each));
  if (file === undefined) throw new Error(`${name} is bundled, but has no licence file`);
  return `== ${name} ${version} ==\n\n${readFileSync(join(directory, file), "utf8").trim()}\n`;
}

/** `inputs` are the bundled files, as paths from the project's root. */
export function licenseNotices(inputs) {
  const directories = new Set(inputs.flatMap((path) => PACKAGE_DIRECTORY.exec(path)?.[0] ?? []));
  const notices = [...directories].map((directory) => noticeOf(resolve(root, directory))).sort();
  return ["bundle.js includes code from these packages.\n", ...notices].join("\n");
}
