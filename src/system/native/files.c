// System calls on one file, relative to a directory's descriptor.
#include "files.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

// The same value is in stat.ts.
#define ATTRIBUTES_UNKNOWN UINT32_MAX

static uint32_t *write_time(uint32_t *words, struct statx_timestamp time) {
  words = write_wide(words, (uint64_t)time.tv_sec);
  *words++ = time.tv_nsec;
  return words;
}

static struct statx_timestamp timestamp_of(struct timespec time) {
  return (struct statx_timestamp){.tv_sec = time.tv_sec, .tv_nsec = (uint32_t)time.tv_nsec};
}

// For kernels that lack statx and sandboxes that forbid it. There is no birth time, and no attributes.
static int stat_without_statx(int at, const char *path, int flags, struct statx *result) {
  struct stat old;
  int outcome = (int)SYSTEM_CALL(fstatat(at, path, &old, flags));
  if (outcome < 0) return outcome;
  *result = (struct statx){
      .stx_mode = (uint16_t)old.st_mode,
      .stx_nlink = (uint32_t)old.st_nlink,
      .stx_uid = old.st_uid,
      .stx_gid = old.st_gid,
      .stx_size = (uint64_t)old.st_size,
      .stx_blocks = (uint64_t)old.st_blocks,
      .stx_ino = old.st_ino,
      .stx_dev_major = major(old.st_dev),
      .stx_dev_minor = minor(old.st_dev),
      .stx_rdev_major = major(old.st_rdev),
      .stx_rdev_minor = minor(old.st_rdev),
      .stx_atime = timestamp_of(old.st_atim),
      .stx_mtime = timestamp_of(old.st_mtim),
      .stx_ctime = timestamp_of(old.st_ctim),
      .stx_attributes = ATTRIBUTES_UNKNOWN,
      .stx_blksize = (uint32_t)old.st_blksize,
  };
  return 0;
}

int write_stat(int at, const char *path, int flags, uint32_t words[STAT_WORDS]) {
  struct statx stat;
  flags |= AT_NO_AUTOMOUNT;
  // Not the C library's statx, which may fall back by itself and then gives the attributes as all clear.
  int outcome = (int)SYSTEM_CALL(syscall(SYS_statx, at, path, flags, STATX_BASIC_STATS | STATX_BTIME, &stat));
  // This is not remembered: one file system may refuse what the others answer.
  if (outcome == -EPERM || outcome == -ENOSYS) outcome = stat_without_statx(at, path, flags, &stat);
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
  int directory = descriptor_argument(call);
  uint32_t *words = words_argument(call, STAT_WORDS);
  return call->failed ? NULL : number_result(call, write_stat(directory, "", AT_EMPTY_PATH, words));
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
