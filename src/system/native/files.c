// System calls on one file, relative to a folder's descriptor.
#include "files.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static uint32_t *write_time(uint32_t *words, struct statx_timestamp time) {
  words = write_wide(words, (uint64_t)time.tv_sec);
  *words++ = time.tv_nsec;
  return words;
}

int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct statx stat;
  int outcome = (int)SYSTEM_CALL(statx(at, path, flags | AT_NO_AUTOMOUNT, STATX_BASIC_STATS | STATX_BTIME, &stat));
  if (outcome < 0) return outcome;
  *words++ = stat.stx_mode;
  *words++ = stat.stx_nlink;
  *words++ = stat.stx_uid;
  *words++ = stat.stx_gid;
  words = write_wide(words, stat.stx_size);
  words = write_wide(words, stat.stx_blocks);
  words = write_wide(words, stat.stx_ino);
  words = write_wide(words, makedev(stat.stx_dev_major, stat.stx_dev_minor));
  words = write_wide(words, makedev(stat.stx_rdev_major, stat.stx_rdev_minor));
  words = write_time(words, stat.stx_atime);
  words = write_time(words, stat.stx_mtime);
  words = write_time(words, stat.stx_ctime);
  words = write_time(words, stat.stx_btime);
  *words++ = (stat.stx_mask & STATX_BTIME) != 0;
  *words++ = (uint32_t)stat.stx_attributes;
  *words = stat.stx_blksize;
  return 0;
}

EXPORT(stat) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = boolean_argument(call) ? 0 : AT_SYMLINK_NOFOLLOW;
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(at, path, flags, words));
}

EXPORT(statDirectory) {
  int folder = descriptor_argument(call);
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(folder, "", AT_EMPTY_PATH, words));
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

EXPORT(openFile) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY | (boolean_argument(call) ? 0 : O_NOFOLLOW);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(openat(at, path, flags)));
}
