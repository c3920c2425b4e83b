// Starting children without Linux's calls.
#include "../layer.h"

#include <unistd.h>

// macOS has such an action, but with a relative path to the program it can start the child and still report ENOENT.
int add_change_of_directory(posix_spawn_file_actions_t *actions, int directory) {
  (void)actions, (void)directory;
  return -ENOSYS;
}

// macOS has no pipe2. A child that another thread starts between these calls may inherit the ends.
int open_pipe(int ends[2]) {
  if (pipe(ends) < 0) return -errno;
  for (int i = 0; i < 2; i++) fcntl(ends[i], F_SETFD, FD_CLOEXEC);
  return 0;
}
