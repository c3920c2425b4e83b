// Lists the regular files under the working folder with one library, and prints how many there were and a
// checksum that does not depend on their order. Usage: node list-files.cjs WAY [GLOB]
const [way, glob] = process.argv.slice(2);

let count = 0;
let sum = 0;

// It reads each path, so that a string which is only joined on demand is paid for.
function note(path) {
  count++;
  sum += path.length * path.charCodeAt(path.length - 1);
}

// The others are given the same absolute root, so that all make the same paths.
const root = process.cwd();
const ours = (form) => require("../../dist/index.js")[form](root, { types: ["file"], glob });
const fdir = () => new (require("fdir").fdir)({ excludeSymlinks: true }).withBasePath().crawl(root);
const likeOurs = { cwd: root, absolute: true, dot: true, followSymbolicLinks: false };

const WAYS = {
  async stream() {
    for await (const { path } of ours("walk")) note(path);
  },
  async sync() {
    for (const { path } of ours("walkSync")) note(path);
  },
  async array() {
    for (const { path } of await ours("walk").toArray()) note(path);
  },
  fdir: async () => (await fdir().withPromise()).forEach(note),
  fdirSync: async () => fdir().sync().forEach(note),
  tinyglobby: async () => (await require("tinyglobby").glob(glob, likeOurs)).forEach(note),
  fastGlob: async () => (await require("fast-glob")(glob, likeOurs)).forEach(note),
};

/** The longest time, in milliseconds, between two rounds of the event loop. */
async function longestHold() {
  const entries = ours("walk");
  let [last, longest] = [performance.now(), 0];
  const observe = () => {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
  };
  const timer = setInterval(observe, 1);
  for await (const { path } of entries) note(path);
  observe();
  clearInterval(timer);
  return longest;
}

if (way === "hold") longestHold().then(console.log);
else WAYS[way]().then(() => console.log(count, sum));
