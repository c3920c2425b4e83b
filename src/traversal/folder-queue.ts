import type { Directory } from "./directory.ts";

/** Directories in the order that the walk will want them. The links are in the directories themselves. */
export class DirectoryQueue {
  first: Directory | undefined = undefined;
  last: Directory | undefined = undefined;

  /** With no `previous`, it goes first. */
  insertAfter(previous: Directory | undefined, directory: Directory): void {
    const next = previous === undefined ? this.first : previous.nextInQueue;
    this.join(previous, directory);
    this.join(directory, next);
  }

  remove(directory: Directory): void {
    this.join(directory.previousInQueue, directory.nextInQueue);
    directory.previousInQueue = directory.nextInQueue = undefined;
  }

  private join(previous: Directory | undefined, next: Directory | undefined): void {
    if (previous === undefined) this.first = next;
    else previous.nextInQueue = next;
    if (next === undefined) this.last = previous;
    else next.previousInQueue = previous;
  }
}
