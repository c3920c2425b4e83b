// How far a copy has come. The library publishes these types, so they mention nothing of the engine.

export interface CopyCounts {
  /** Everything written that is not a directory. */
  files: number;
  /** Directories made. */
  folders: number;
  /** Files left as they are, under `noClobber`, `update` or `checksum`. */
  skipped: number;
  /** The sizes of the regular files written, holes included. A further hard link adds nothing. */
  bytes: number;
}

export interface CopyProgress extends CopyCounts {
  /** Files dealt with so far, whether written, skipped or failed. */
  doneFiles: number;
  doneBytes: number;
  /** Undefined until the background count has ended. */
  totalFiles: number | undefined;
  totalBytes: number | undefined;
}
