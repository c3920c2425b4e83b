// The calls that the main thread and the I/O threads both make. Each gives a negative errno on failure.
#ifndef TSFIND_FILES_H
#define TSFIND_FILES_H

#include "addon.h"

#include <sys/stat.h>

enum { STAT_WORDS = 29, HEADER_LENGTH = 2 };
enum { STAT_MODE = 0, STAT_BLOCKS = 6, STAT_INODE = 8, STAT_DEVICE = 10 };

// A part ends once it has PART_SIZE bytes or PART_COUNT entries. The read that fills it may add more.
enum { READ_SIZE = 64 * 1024, PART_SIZE = 128 * 1024, PART_COUNT = 7000, MAX_PART_COUNT = 10000 };

enum links { FOLLOW_NONE, FOLLOW_LEADING, FOLLOW_ALL };

// Part of a directory, in the record format that listing.ts describes.
struct part {
  size_t length;
  int count;
  bool more;
  _Alignas(8) char records[PART_SIZE + READ_SIZE];
  uint64_t inodes[MAX_PART_COUNT];
};

// The path may be of any length. It is changed during the call, and put back.
int open_directory(int at, char *path, enum links links);
// Fails unless the kernel can promise that the directory is on the same mount as `at`.
int open_on_same_mount(int at, const char *path, enum links links);
// Reads a directory's next part. `stream` keeps the place: it starts as NULL, and is for `close_stream` at the end.
// `marks_end` says that the file system flags its last entry, which saves a call.
// The part is this thread's own, and is good until its next read.
int read_part(int directory, bool marks_end, void **stream, struct part **result);
bool marks_last_entry(int directory);
int open_for_reading(int at, const char *path, bool follow);
int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]);
// The same as `write_stat`, from what fstatat gave. That has no attributes, and a birth time only on macOS.
void write_plain_stat(const struct stat *stat, uint32_t words[STAT_WORDS]);
// Leaves out "." and "..". The name may lie in the part's unused records.
void add_record(struct part *part, const char *name, unsigned type, uint64_t inode);
// Finds where `fill_part` keeps its place in a directory that JavaScript is reading.
int stream_of(napi_env env, int directory, void ***stream);

static inline bool has_room(const struct part *part) { return part->length < PART_SIZE && part->count < PART_COUNT; }

static inline unsigned record_type(const char *record) { return (unsigned char)record[0] >> 4; }

static inline size_t name_length(const char *record) {
  return (size_t)(record[0] & 15) << 8 | (unsigned char)record[1];
}

static inline uint32_t *write_wide(uint32_t *words, uint64_t value) {
  *words++ = (uint32_t)value;
  *words++ = (uint32_t)(value >> 32);
  return words;
}

static inline uint32_t *write_time(uint32_t *words, int64_t seconds, long nanoseconds) {
  words = write_wide(words, (uint64_t)seconds);
  *words++ = (uint32_t)nanoseconds;
  return words;
}

#endif
