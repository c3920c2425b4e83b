// POSIX has none of these calls. Their callers then write a file under a temporary name, with read and write,
// and give it its real name by a hard link.
#include "../layer.h"

int open_unnamed(int at, mode_t mode) {
  (void)at, (void)mode;
  return -ENOSYS;
}

int give_name(int file, int at, const char *name) {
  (void)file, (void)at, (void)name;
  return -ENOSYS;
}

int clone_file(int from, int to) {
  (void)from, (void)to;
  return -ENOSYS;
}

int64_t copy_in_kernel(int from, int to, int64_t offset, int64_t limit) {
  (void)from, (void)to, (void)offset, (void)limit;
  return -ENOSYS;
}

int rename_without_replacing(int at, const char *from, const char *to) {
  (void)at, (void)from, (void)to;
  return -ENOSYS;
}
