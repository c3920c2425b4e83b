// Times one library inside its process, and prints the milliseconds and a checksum of the paths.
// "first" times loading the library and its first call. "warm" gives the median of later calls.
// Usage: node time-glob.cjs first|warm WAY GLOB
const [when, way, pattern] = process.argv.slice(2);

const WARM_CALLS = 7;
const likeFdir = { absolute: true, dot: true, followSymbolicLinks: false };

const WAYS = {
  ours: () => require("../../dist/glob.js").glob(pattern),
  tinyglobby: () => require("tinyglobby").glob(pattern),
  oursAll: () => require("../../dist/glob.js").glob("**", likeFdir),
  fdir: () =>
    new (require("fdir").fdir)({ excludeSymlinks: true }).withBasePath().crawl(process.cwd()).withPromise(),
};

async function timeCall() {
  const start = process.hrtime.bigint();
  // It reads each path, so that a string which is only joined on demand is paid for.
  const sum = (await WAYS[way]()).reduce(
    (total, path) => total + path.length * path.charCodeAt(path.length - 1),
    0,
  );
  return { millis: Number(process.hrtime.bigint() - start) / 1e6, sum };
}

async function main() {
  const first = await timeCall();
  if (when === "first") return first;
  const calls = [];
  while (calls.length < WARM_CALLS) calls.push(await timeCall());
  return calls.sort((a, b) => a.millis - b.millis)[WARM_CALLS >> 1];
}

main().then((result) => console.log(JSON.stringify(result)));
