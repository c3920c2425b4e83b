// The steps of a copy that the main thread and the I/O threads both make. Each gives a negative errno on failure.
#ifndef TSFIND_COPY_H
#define TSFIND_COPY_H

#include "layer.h"

struct transfer {
  int from, to;
  bool sparse, in_kernel;
  int64_t offset;
  bool ended, read_failed;
};

// Copies about `limit` bytes at most, and moves `offset` on.
int copy_part(struct transfer *transfer, int64_t limit);

#endif
