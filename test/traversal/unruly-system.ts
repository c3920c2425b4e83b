// A System whose scanner now and then refuses work or gives it back undone, and which counts open directories.
import { openSystem } from "../../src/system/backend.ts";

export function unrulySystem(random: () => number) {
  const real = openSystem();
  const account = { open: 0, mostOpen: 0, scanners: 0 };
  const system = {
    ...real,
    openDirectory(at, path, links, pinned) {
      const handle = real.openDirectory(at, path, links, pinned);
      account.mostOpen = Math.max(account.mostOpen, ++account.open);
      return handle;
    },
    closeDirectory(handle) {
      account.open--;
      real.closeDirectory(handle);
    },
    startScanner(root, settings) {
      const scanner = real.startScanner(root, settings);
      const [submit, answer] = [scanner.submit.bind(scanner), scanner.answer.bind(scanner)];
      account.scanners++;
      return Object.assign(scanner, {
        submit: (submission) => (random() < 0.15 ? undefined : submit(submission)),
        answer: (prepared, filters) => answer(prepared, filters && random() > 0.15),
      });
    },
  };
  return { system, account };
}
