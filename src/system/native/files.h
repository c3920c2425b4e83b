// The calls that the main thread and the I/O threads both make. Each gives a negative errno on failure.
#ifndef TSFIND_FILES_H
#define TSFIND_FILES_H

#include "addon.h"

enum { STAT_WORDS = 28, HEADER_LENGTH = 2, PART_SIZE = 64 * 1024 };

enum links { FOLLOW_NONE, FOLLOW_LEADING, FOLLOW_ALL };

// Part of a folder, in the record format that listing.ts describes.
struct part {
  size_t length;
  int count;
  bool more;
  _Alignas(8) char records[2 * PART_SIZE];
};

// The path may be of any length. It is changed during the call, and put back.
int open_directory(int at, char *path, enum links links);
// Fails unless the kernel can promise that the folder is on the same mount as `at`.
int open_on_same_mount(int at, const char *path, enum links links);
// `marks_end` says that the file system flags its last entry, which saves a call.
int read_part(int folder, bool marks_end, struct part *part);
int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]);

#endif
