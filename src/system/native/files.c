// System calls on one file, relative to a directory's descriptor.
#include "layer.h"

#include <limits.h>
#include <unistd.h>

// The same value is in stat.ts.
#define ATTRIBUTES_UNKNOWN UINT32_MAX

void write_plain_stat(const struct stat *stat, uint32_t words[STAT_WORDS]) {
#ifdef __APPLE__
  struct timespec birth = stat->st_birthtimespec;
#else
  struct timespec birth = {0};
#endif
  *words++ = stat->st_mode;
  *words++ = (uint32_t)stat->st_nlink;
  *words++ = stat->st_uid;
  *words++ = stat->st_gid;
  words = write_wide(words, (uint64_t)stat->st_size);
  words = write_wide(words, (uint64_t)stat->st_blocks);
  words = write_wide(words, stat->st_ino);
  words = write_wide(words, (uint64_t)stat->st_dev);
  words = write_wide(words, (uint64_t)stat->st_rdev);
  words = write_time(words, stat->st_atim.tv_sec, stat->st_atim.tv_nsec);
  words = write_time(words, stat->st_mtim.tv_sec, stat->st_mtim.tv_nsec);
  words = write_time(words, stat->st_ctim.tv_sec, stat->st_ctim.tv_nsec);
  words = write_time(words, birth.tv_sec, birth.tv_nsec);
  *words++ = birth.tv_sec > 0;
  *words++ = ATTRIBUTES_UNKNOWN;
  *words = (uint32_t)stat->st_blksize;
}

EXPORT(stat) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = boolean_argument(call) ? 0 : AT_SYMLINK_NOFOLLOW;
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(at, path, flags, words));
}

EXPORT(statDirectory) {
  int directory = descriptor_argument(call);
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_descriptor_stat(directory, words));
}

EXPORT(readLink) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  if (call->failed) return NULL;
  char target[4 * PATH_MAX];
  int64_t length = SYSTEM_CALL(readlinkat(at, path, target, sizeof target));
  if (length == sizeof target) length = -ENAMETOOLONG;
  return length < 0 ? number_result(call, length) : bytes_result(call, target, (size_t)length);
}

EXPORT(access) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int mode = (int)integer_argument(call, 0, R_OK | W_OK | X_OK);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(faccessat(at, path, mode, 0)));
}

EXPORT(remove) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = boolean_argument(call) ? AT_REMOVEDIR : 0;
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(unlinkat(at, path, flags)));
}

int open_for_reading(int at, const char *path, bool follow) {
  return (int)SYSTEM_CALL(openat(at, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY | (follow ? 0 : O_NOFOLLOW)));
}

EXPORT(openFile) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  bool follow = boolean_argument(call);
  return call->failed ? NULL : number_result(call, open_for_reading(at, path, follow));
}
