// Writes the man pages and the completions to dist/share, which is laid out as /usr/share is.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadSources } from "../load-sources.mjs";
import { root } from "../package.mjs";
import { bashCompletion, fishCompletion, powerShellCompletion, zshCompletion } from "./completions.mjs";
import { manPage } from "./man-page.mjs";

export const shareFolder = join(root, "dist/share");

export async function writeManual() {
  const helps = ["", "find/", "walk/", "tsfd/", "tscp/"].map((folder) => `syntax/${folder}help.ts`);
  const { describeFind, describeWalk, describeTsfd, describeTscp, usageOf } = await loadSources(helps);
  for (const command of [describeFind(), describeWalk(), describeTsfd(), describeTscp()]) {
    const { name } = command;
    const files = {
      [`man/man1/${name}.1`]: manPage(command, usageOf),
      [`bash-completion/completions/${name}`]: bashCompletion(command),
      [`zsh/site-functions/_${name}`]: zshCompletion(command),
      [`fish/vendor_completions.d/${name}.fish`]: fishCompletion(command),
      [`powershell/${name}.ps1`]: powerShellCompletion(command),
    };
    for (const [file, text] of Object.entries(files)) {
      const path = join(shareFolder, file);
      if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
}
