// Starting children and waiting for them. The search through PATH is in process-start.ts.
#include "layer.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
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

// Between fork and exec, where only async-signal-safe calls are allowed. It returns only on failure, with the errno.
static int become_child(const char *path, char **words, int directory, const int streams[3]) {
  for (int number = 1; number < NSIG; number++)
    if (number != SIGHUP) signal(number, SIG_DFL);
  if (fchdir(directory) < 0) return errno;
  for (int i = 0; i < 3; i++) {
    int stream = streams[i] < 0 ? open("/dev/null", O_RDWR | O_CLOEXEC) : streams[i];
    if (stream < 0 || dup2(stream, i) < 0) return errno;
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  execve(path, words, environ);
  return errno;
}

// Slower than posix_spawn. A child that cannot start sends its errno through a pipe, which exec would close.
static int fork_in_directory(pid_t *child, const char *path, char **words, int directory, const int streams[3]) {
  int report[2], error = -open_pipe(report);
  if (error) return error;
  // Until it has reset them, the child must not run Node's signal handlers.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  if ((*child = fork()) == 0) {
    error = become_child(path, words, directory, streams);
    (void)SYSTEM_CALL(write(report[1], &error, sizeof error));
    _exit(127);
  }
  if (*child < 0) error = errno;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  close(report[1]);
  if (!error && SYSTEM_CALL(read(report[0], &error, sizeof error)) > 0) (void)SYSTEM_CALL(waitpid(*child, NULL, 0));
  close(report[0]);
  return error;
}

static int spawn(pid_t *child, const char *path, char **words, int directory, const int streams[3]) {
  // Node marks the standard streams close-on-exec. Copying one onto itself clears the mark only in newer C libraries.
  for (int i = 0; i < 3; i++)
    if (streams[i] == i) fcntl(i, F_SETFD, 0);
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
  int error = directory == AT_FDCWD ? 0 : -add_change_of_directory(&actions, directory);
  bool must_fork = error == ENOSYS;
  for (int i = 0; i < 3 && !error; i++)
    error = streams[i] < 0 ? posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0)
                           : posix_spawn_file_actions_adddup2(&actions, streams[i], i);
  if (!error) error = posix_spawn(child, path, &actions, &attributes, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return must_fork ? fork_in_directory(child, path, words, directory, streams) : error;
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
  if (ended <= 0) return ended ? number_result(call, ended) : NULL;
  return number_result(call, WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status) << 8);
}

EXPORT(openPipe) {
  int ends[2];
  void *result = buffer_argument(call, sizeof ends, NULL);
  int ours = (int)integer_argument(call, 0, 1);
  if (call->failed) return NULL;
  int outcome = open_pipe(ends);
  if (outcome < 0) return number_result(call, outcome);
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
