// Unnamed files, clones, copies inside the kernel, and flushing a whole file system.
#include "../layer.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

// From <linux/fs.h>, which not every C library ships.
#define CLONE_REQUEST _IOW(0x94, 9, int)
enum { NO_REPLACE = 1 };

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

int64_t copy_in_kernel(int from, int to, int64_t offset, int64_t limit) {
  off_t from_offset = offset, to_offset = offset;
  return SYSTEM_CALL(copy_file_range(from, &from_offset, to, &to_offset, (size_t)limit, 0));
}

int rename_without_replacing(int at, const char *from, const char *to) {
  return (int)SYSTEM_CALL(syscall(SYS_renameat2, at, from, at, to, NO_REPLACE));
}

EXPORT(cloneFile) {
  int from = descriptor_argument(call);
  int to = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, clone_file(from, to));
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
