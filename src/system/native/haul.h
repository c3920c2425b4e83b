// What one request brings back: a directory, and as much of the tree below it, depth first, as is quick
// to read. It stops at the first directory that it cannot have, so what is missing is all at the end.
#ifndef TSFIND_HAUL_H
#define TSFIND_HAUL_H

#include "files.h"

enum stat_plan { STAT_NONE, STAT_DIRECTORIES, STAT_ALL };

struct haul_rules {
  int root;
  enum links links;
  enum stat_plan plan;
  bool on_ext4;
  int descend_below;  // directories at this depth or deeper are read only on request
};

// `text` has a block for each directory, which haul.ts describes. It is empty if the first one failed.
struct haul {
  char *text;
  uint32_t *stats;  // for every record, in order; one that was not fetched has mode 0
  size_t length, room;
  int count, stats_room;
  bool blocked;  // the thread had to wait for a disk or a network
};

// Has at most `levels` directories open, and begins none after `micros`. The path is relative to the root
// and ends in a slash.
void fetch_haul(struct haul *haul, const struct haul_rules *rules, const char *path, int levels, int micros);

#endif
