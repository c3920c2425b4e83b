// Starting children and waiting for them. The search through PATH is in process-start.ts.
#include "addon.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

// The array of pointers to words that are joined by NULs.
static char **split_words(char *joined, size_t length) {
  size_t count = 1;
  for (size_t i = 0; i < length; i++) count += !joined[i];
  char **words = calloc(count + 1, sizeof *words);
  for (size_t i = 0; words && i < count; i++, joined += strlen(joined) + 1) words[i] = joined;
  return words;
}

static int spawn(pid_t *child, const char *path, char **words, int directory, const int streams[3]) {
  // Not sigfillset: it leaves out libc's own signals, which the child would then ignore.
  sigset_t all, none;
  memset(&all, 0xff, sizeof all);
  // If we ignore hangups, as under nohup, so does the child.
  sigdelset(&all, SIGHUP);
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int error = directory == AT_FDCWD ? 0 : posix_spawn_file_actions_addfchdir_np(&actions, directory);
  // Node marks the standard streams close-on-exec; copying one onto itself clears the mark.
  for (int i = 0; i < 3 && !error; i++)
    error = streams[i] < 0 ? posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0)
                           : posix_spawn_file_actions_adddup2(&actions, streams[i], i);
  if (!error) error = posix_spawn(child, path, &actions, &attributes, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error;
}

EXPORT(spawnProcess) {
  const char *path = path_argument(call);
  size_t length;
  char *joined = bytes_argument(call, &length);
  int directory = descriptor_argument(call), streams[3];
  for (int i = 0; i < 3; i++) streams[i] = (int)integer_argument(call, -1, INT_MAX);
  if (call->failed) return NULL;
  // Most tries along PATH find nothing, and this is far cheaper than a child that fails.
  if (faccessat(directory, path, F_OK, 0) < 0 && errno == ENOENT) return number_result(call, -ENOENT);
  char **words = split_words(joined, length);
  pid_t child = 0;
  int error = words ? spawn(&child, path, words, directory, streams) : ENOMEM;
  free(words);
  return number_result(call, error ? -error : child);
}

EXPORT(keepAcrossExec) {
  int descriptor = descriptor_argument(call);
  if (call->failed) return NULL;
  return number_result(call, SYSTEM_CALL(fcntl(descriptor, F_SETFD, 0)));
}

EXPORT(waitForProcess) {
  pid_t child = (pid_t)integer_argument(call, 1, INT_MAX);
  bool block = boolean_argument(call);
  if (call->failed) return NULL;
  int status = 0;
  int64_t ended = SYSTEM_CALL(waitpid(child, &status, block ? 0 : WNOHANG));
  if (ended <= 0) return number_result(call, ended ? ended : -EAGAIN);
  return number_result(call, WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status) << 8);
}

EXPORT(watchProcess) {
  pid_t child = (pid_t)integer_argument(call, 1, INT_MAX);
  if (call->failed) return NULL;
#ifdef SYS_pidfd_open
  return number_result(call, SYSTEM_CALL(syscall(SYS_pidfd_open, child, 0)));
#else
  (void)child;
  return number_result(call, -ENOSYS);
#endif
}

EXPORT(openPipe) {
  int ends[2];
  void *result = buffer_argument(call, sizeof ends, NULL);
  int ours = (int)integer_argument(call, 0, 1);
  if (call->failed) return NULL;
  if (SYSTEM_CALL(pipe2(ends, O_CLOEXEC)) < 0) return number_result(call, -errno);
  fcntl(ends[ours], F_SETFL, O_NONBLOCK);
  memcpy(result, ends, sizeof ends);
  return number_result(call, 0);
}

EXPORT(pollDescriptors) {
  size_t size;
  struct pollfd *watched = buffer_argument(call, 0, &size);
  if ((uintptr_t)watched % _Alignof(struct pollfd)) reject(call, "aligned");
  int timeout = (int)integer_argument(call, -1, INT_MAX);
  if (call->failed) return NULL;
  return number_result(call, SYSTEM_CALL(poll(watched, size / sizeof *watched, timeout)));
}

EXPORT(argumentRoom) {
  int64_t room = sysconf(_SC_ARG_MAX);
  for (char **variable = environ; variable && *variable; variable++)
    room -= (int64_t)(strlen(*variable) + 1 + sizeof *variable);
  return number_result(call, room);
}

EXPORT(searchPath) {
  const char *path = getenv("PATH");
  return path ? bytes_result(call, path, strlen(path)) : NULL;
}
