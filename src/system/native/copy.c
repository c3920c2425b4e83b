// System calls that make files and move their contents, all relative to a directory's descriptor.
#include "copy.h"
#include "files.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

// From <linux/fs.h>, which not every C library ships.
#define CLONE_REQUEST _IOW(0x94, 9, int)
enum { NO_REPLACE = 1, CHUNK_SIZE = 64 * 1024 };
static const int64_t MAX_OFFSET = INT64_C(1) << 53;

int open_unnamed(int at, mode_t mode) {
  return (int)SYSTEM_CALL(openat(at, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
}

int give_name(int file, int at, const char *name) {
  // Before Linux 6.10 only a privileged user may link a descriptor directly.
  int outcome = (int)SYSTEM_CALL(linkat(file, "", at, name, AT_EMPTY_PATH));
  if (outcome != -ENOENT) return outcome;
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  return (int)SYSTEM_CALL(linkat(AT_FDCWD, path, at, name, AT_SYMLINK_FOLLOW));
}

int clone_file(int from, int to) { return (int)SYSTEM_CALL(ioctl(to, CLONE_REQUEST, from)); }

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
    off_t from = transfer->offset, to = from;
    int64_t size = SYSTEM_CALL(copy_file_range(transfer->from, &from, transfer->to, &to, (size_t)limit, 0));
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

EXPORT(cloneFile) {
  int from = descriptor_argument(call);
  int to = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, clone_file(from, to));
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
  int flags = O_PATH | O_DIRECTORY | O_CLOEXEC | (boolean_argument(call) ? 0 : O_NOFOLLOW);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(openat(at, path, flags)));
}

struct flush {
  int directory, outcome;
  napi_deferred deferred;
  napi_async_work work;
};

static void run_flush(napi_env env, void *data) {
  (void)env;
  struct flush *flush = data;
  flush->outcome = (int)SYSTEM_CALL(syncfs(flush->directory));
}

static void finish_flush(napi_env env, napi_status status, void *data) {
  struct flush *flush = data;
  napi_value outcome;
  if (napi_create_int32(env, status == napi_ok ? flush->outcome : -ENOMEM, &outcome) == napi_ok)
    napi_resolve_deferred(env, flush->deferred, outcome);
  if (flush->work) napi_delete_async_work(env, flush->work);
  free(flush);
}

// syncfs(2) can take seconds, so it runs on one of Node's threads, and this gives a promise of its outcome.
EXPORT(flushFileSystem) {
  int directory = descriptor_argument(call);
  if (call->failed) return NULL;
  napi_env env = call->env;
  napi_value promise, name;
  struct flush *flush = calloc(1, sizeof *flush);
  if (!flush || napi_create_promise(env, &flush->deferred, &promise) != napi_ok) {
    free(flush);
    return number_result(call, -ENOMEM);
  }
  flush->directory = directory;
  if (napi_create_string_latin1(env, "syncfs", NAPI_AUTO_LENGTH, &name) != napi_ok ||
      napi_create_async_work(env, NULL, name, run_flush, finish_flush, flush, &flush->work) != napi_ok ||
      napi_queue_async_work(env, flush->work) != napi_ok)
    finish_flush(env, napi_generic_failure, flush);
  return promise;
}

EXPORT(nameFile) {
  int file = descriptor_argument(call);
  int at = descriptor_argument(call);
  char *name = path_argument(call);
  return call->failed ? NULL : number_result(call, give_name(file, at, name));
}

// Linux frees the descriptor even when close(2) is interrupted, so it is never tried again.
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
  return number_result(
      call, SYSTEM_CALL(replace ? renameat(at, from, at, to) : syscall(SYS_renameat2, at, from, at, to, NO_REPLACE)));
}
