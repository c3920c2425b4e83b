// The limit for any finder: one thread per core reads every folder under the working folder and
// matches nothing. Prints the number of entries. It takes every short cut that a finder could:
// openat from the parent, types from d_type, and ext4's mark on a folder's last entry.
// Usage: bare-loop [stat]. With the argument, it also asks for each entry's metadata.
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64
#include <dirent.h>
#include <err.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

// A thread recurses by itself, and leaves a folder here only while there is room. So the lock is
// rarely taken, and a thread that runs dry finds work at once.
enum { SPARE_LIMIT = 16 };
static int spare[SPARE_LIMIT], busy;
static atomic_int spare_count;
static atomic_long total;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool on_ext4, stats;

static bool hand_over(int folder) {
  if (spare_count == SPARE_LIMIT) return false;
  pthread_mutex_lock(&lock);
  bool room = spare_count < SPARE_LIMIT;
  if (room) spare[spare_count++] = folder;
  pthread_mutex_unlock(&lock);
  if (room) pthread_cond_signal(&changed);
  return room;
}

static long read_folder(int folder) {
  _Alignas(struct dirent64) char buffer[32 * 1024];
  long entries = 0;
  for (bool ended = false; !ended;) {
    long length = syscall(SYS_getdents64, folder, buffer, sizeof buffer);
    if (length < 0) err(1, "getdents64");
    ended = length == 0;
    for (long at = 0; at < length;) {
      struct dirent64 *entry = (struct dirent64 *)(buffer + at);
      at += entry->d_reclen;
      ended = on_ext4 && entry->d_off == INT64_MAX;
      if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
      entries++;
      struct stat status;
      if (stats && fstatat(folder, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) < 0) err(1, "%s", entry->d_name);
      if (entry->d_type != DT_DIR) continue;
      int child = openat(folder, entry->d_name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
      if (child < 0) err(1, "%s", entry->d_name);
      if (!hand_over(child)) entries += read_folder(child);
    }
  }
  close(folder);
  return entries;
}

static void *work(void *unused) {
  pthread_mutex_lock(&lock);
  while (spare_count > 0 || busy > 0) {
    if (spare_count == 0) {
      pthread_cond_wait(&changed, &lock);
      continue;
    }
    int folder = spare[--spare_count];
    busy++;
    pthread_mutex_unlock(&lock);
    total += read_folder(folder);
    pthread_mutex_lock(&lock);
    busy--;
  }
  pthread_mutex_unlock(&lock);
  pthread_cond_broadcast(&changed);
  return unused;
}

int main(int argc, char **argv) {
  stats = argc > 1 && !strcmp(argv[1], "stat");
  struct statfs system;
  cpu_set_t cores;
  int root = open(".", O_RDONLY | O_DIRECTORY);
  if (root < 0 || fstatfs(root, &system) < 0 || sched_getaffinity(0, sizeof cores, &cores) < 0) err(1, ".");
  on_ext4 = system.f_type == EXT4_SUPER_MAGIC;
  hand_over(root);
  pthread_t thread;
  for (int count = 1; count < CPU_COUNT(&cores); count++)
    if (pthread_create(&thread, NULL, work, NULL) != 0) errx(1, "cannot start a thread");
  work(NULL);
  printf("%ld\n", total);
  return 0;
}
