// System calls that make files and move their contents, all relative to a directory's descriptor.
#include "copy.h"

#include <stdio.h>
#include <unistd.h>

enum { CHUNK_SIZE = 64 * 1024 };
static const int64_t MAX_OFFSET = INT64_C(1) << 53;

// Moves past a hole, and gives the length of the data that follows it.
static int64_t skip_hole(struct transfer *transfer) {
  int64_t data = SYSTEM_CALL(lseek(transfer->from, transfer->offset, SEEK_DATA));
  if (data == -ENXIO) {
    int64_t size = SYSTEM_CALL(lseek(transfer->from, 0, SEEK_END));
    transfer->ended = true;
    if (size <= transfer->offset) return size < 0 ? size : 0;
    return SYSTEM_CALL(ftruncate(transfer->to, transfer->offset = size));
  }
  // A file system that cannot say has no holes to keep.
  if (data < 0) return MAX_OFFSET;
  transfer->offset = data;
  int64_t hole = SYSTEM_CALL(lseek(transfer->from, data, SEEK_HOLE));
  return hole > data ? hole - data : MAX_OFFSET;
}

static int64_t copy_chunk(struct transfer *transfer, int64_t limit) {
  if (transfer->in_kernel) {
    int64_t size = copy_in_kernel(transfer->from, transfer->to, transfer->offset, limit);
    if (size > 0) return size;
    // Only read(2) is trusted to find the end (files in /proc claim to be empty), or to say which side failed.
    transfer->in_kernel = false;
  }
  char chunk[CHUNK_SIZE];
  size_t wanted = limit < CHUNK_SIZE ? (size_t)limit : CHUNK_SIZE;
  int64_t size = SYSTEM_CALL(pread(transfer->from, chunk, wanted, transfer->offset));
  transfer->read_failed = size < 0;
  for (int64_t done = 0, written; done < size; done += written) {
    written = SYSTEM_CALL(pwrite(transfer->to, chunk + done, (size_t)(size - done), transfer->offset + done));
    if (written <= 0) return written ? written : -ENOSPC;
  }
  return size;
}

int copy_part(struct transfer *transfer, int64_t limit) {
  int64_t data = transfer->sparse ? skip_hole(transfer) : limit;
  if (data < 0) return (int)data;
  for (int64_t left = data < limit ? data : limit, size; left > 0 && !transfer->ended; left -= size) {
    if ((size = copy_chunk(transfer, left)) < 0) return (int)size;
    transfer->offset += size;
    transfer->ended = size == 0;
  }
  return 0;
}

// Gives the new offset. `summary` gets whether the file has ended, and whether an error came from reading.
EXPORT(copyPart) {
  struct transfer transfer = {0};
  transfer.from = descriptor_argument(call);
  transfer.to = descriptor_argument(call);
  transfer.sparse = boolean_argument(call);
  transfer.in_kernel = boolean_argument(call);
  transfer.offset = integer_argument(call, 0, MAX_OFFSET);
  int64_t limit = integer_argument(call, 1, INT32_MAX);
  uint32_t *summary = words_argument(call, 2);
  if (call->failed) return NULL;
  int outcome = copy_part(&transfer, limit);
  summary[0] = transfer.ended;
  summary[1] = transfer.read_failed;
  return number_result(call, outcome < 0 ? outcome : transfer.offset);
}

// An empty name makes a file that has none.
EXPORT(createFile) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  mode_t mode = (mode_t)integer_argument(call, 0, 0777);
  if (call->failed) return NULL;
  if (!*name) return number_result(call, open_unnamed(at, mode));
  return number_result(call, SYSTEM_CALL(openat(at, name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode)));
}

EXPORT(openForWriting) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  int flags = (boolean_argument(call) ? O_RDWR : O_WRONLY) | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY;
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(openat(at, name, flags)));
}

EXPORT(openUnlistable) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int flags = O_SEARCH | O_DIRECTORY | O_CLOEXEC | (boolean_argument(call) ? 0 : O_NOFOLLOW);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(openat(at, path, flags)));
}

// The descriptor is freed even when close(2) is interrupted, so it is never tried again.
EXPORT(closeFile) {
  int file = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, close(file) < 0 && errno != EINTR ? -errno : 0);
}

EXPORT(makeDirectory) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  mode_t mode = (mode_t)integer_argument(call, 0, 0777);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(mkdirat(at, name, mode)));
}

EXPORT(makeSymlink) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  char *target = path_argument(call);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(symlinkat(target, at, name)));
}

EXPORT(makeHardLink) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  int from_directory = descriptor_argument(call);
  char *from_name = path_argument(call);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(linkat(from_directory, from_name, at, name, 0)));
}

EXPORT(renameInDirectory) {
  int at = descriptor_argument(call);
  char *from = path_argument(call);
  char *to = path_argument(call);
  bool replace = boolean_argument(call);
  if (call->failed) return NULL;
  return number_result(call, replace ? SYSTEM_CALL(renameat(at, from, at, to)) : rename_without_replacing(at, from, to));
}

static struct timespec time_at(const uint32_t *words) {
  return (struct timespec){.tv_sec = (time_t)((uint64_t)words[1] << 32 | words[0]), .tv_nsec = words[2]};
}

// The positions are those of StatWord in stat.ts.
static struct stat stat_argument(struct call *call) {
  uint32_t *words = words_argument(call, STAT_WORDS);
  if (call->failed) return (struct stat){0};
  return (struct stat){.st_mode = (mode_t)words[0],
                       .st_uid = words[2],
                       .st_gid = words[3],
                       .st_rdev = (dev_t)((uint64_t)words[13] << 32 | words[12]),
                       .st_atim = time_at(words + 14),
                       .st_mtim = time_at(words + 17)};
}

EXPORT(copyMetadata) {
  int from = descriptor_argument(call);
  int to = descriptor_argument(call);
  struct stat wanted = stat_argument(call);
  return call->failed ? NULL : number_result(call, copy_metadata(from, to, &wanted));
}

EXPORT(copyMetadataByName) {
  int from_directory = descriptor_argument(call);
  char *from_name = path_argument(call);
  bool follow = boolean_argument(call);
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  struct stat wanted = stat_argument(call);
  if (call->failed) return NULL;
  return number_result(call, copy_metadata_by_name(from_directory, from_name, follow, at, name, &wanted));
}

EXPORT(makeSpecial) {
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  struct stat like = stat_argument(call);
  if (call->failed) return NULL;
  // macOS's mknod may refuse even a FIFO to an ordinary user.
  if (S_ISFIFO(like.st_mode)) return number_result(call, SYSTEM_CALL(mkfifoat(at, name, 0600)));
  return number_result(call, SYSTEM_CALL(mknodat(at, name, (like.st_mode & S_IFMT) | 0600, like.st_rdev)));
}
