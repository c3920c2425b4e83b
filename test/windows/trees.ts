export const TREE = {
  "a.ts": "a",
  src: { "b.ts": "b", sub: { "c.ts": "c" } },
  dist: {},
  "job.cmd": "@echo job %*\r\n",
};

export function backslashed(path: string): string {
  return path.replaceAll("/", "\\");
}
