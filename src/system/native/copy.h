// The steps of a copy that the main thread and the I/O threads both make. Each gives a negative errno on failure.
#ifndef TSFIND_COPY_H
#define TSFIND_COPY_H

#include "addon.h"

#include <sys/stat.h>

struct transfer {
  int from, to;
  bool sparse, in_kernel;
  int64_t offset;
  bool ended, read_failed;
};

int open_unnamed(int at, mode_t mode);
// Fails if the name is taken.
int give_name(int file, int at, const char *name);
int clone_file(int from, int to);
// Copies about `limit` bytes at most, and moves `offset` on.
int copy_part(struct transfer *transfer, int64_t limit);
// Owner, extended attributes, mode and times. `from` may be -1. Links and special files are open with O_PATH.
int copy_metadata(int from, int to, const struct stat *wanted);

#endif
