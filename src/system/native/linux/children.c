// Linux's calls for starting and watching children.
#include "../layer.h"

#include <limits.h>
#include <sys/syscall.h>
#include <unistd.h>

// pidfd_open(2) is newer than many C libraries' headers.
#ifndef SYS_pidfd_open
#define SYS_pidfd_open 434
#endif

// glibc has it since 2.29. A weak reference lets the addon load without it.
__attribute__((weak)) int posix_spawn_file_actions_addfchdir_np(posix_spawn_file_actions_t *actions, int directory);

int add_change_of_directory(posix_spawn_file_actions_t *actions, int directory) {
  return posix_spawn_file_actions_addfchdir_np ? -posix_spawn_file_actions_addfchdir_np(actions, directory) : -ENOSYS;
}

int open_pipe(int ends[2]) { return (int)SYSTEM_CALL(pipe2(ends, O_CLOEXEC)); }

EXPORT(watchProcess) {
  pid_t child = (pid_t)integer_argument(call, 1, INT_MAX);
  return call->failed ? NULL : number_result(call, SYSTEM_CALL(syscall(SYS_pidfd_open, child, 0)));
}
