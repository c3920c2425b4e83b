// Removes directories without waiting for their blocks to be freed. The kernel frees them when the last
// reference goes, which may wait for the disk, so a reference is kept and a thread lets go of it.
// O_PATH opens nothing on the file system, so a server never sees the directory as in use.
#include "../pool.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct reference {
  struct job job;
  int descriptor;
};

// The lock gives one JavaScript thread at a time the use of the state below.
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct pool pool;
static bool started;
static int held;

static void let_go(struct job *job) { close(((struct reference *)job)->descriptor); }

static void hand_over(struct reference *reference, int most_held) {
  pthread_mutex_lock(&lock);
  if (!started) {
    started = true;
    pool_init(&pool, ALL_DESCRIPTORS);
    // More threads would only queue for the same disk, and hold up the removals.
    pool_resize(&pool, 1);
  }
  struct jobs jobs = {0};
  add_job(&jobs, &reference->job);
  pool_submit(&pool, jobs);
  // If the pool falls behind, or could not start, the calling thread closes descriptors too.
  int help = ++held >= most_held;
  held -= free_jobs(pool_collect(&pool, help, 0));
  pthread_mutex_unlock(&lock);
}

EXPORT(removeDirectoryLazily) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  int most_held = (int)integer_argument(call, 1, 1024);
  if (call->failed) return NULL;
  int descriptor = openat(at, path, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  int64_t outcome = SYSTEM_CALL(unlinkat(at, path, AT_REMOVEDIR));
  struct reference *reference = descriptor >= 0 && outcome == 0 ? malloc(sizeof *reference) : NULL;
  if (reference) {
    *reference = (struct reference){.job.run = let_go, .descriptor = descriptor};
    hand_over(reference, most_held);
  } else if (descriptor >= 0) {
    close(descriptor);
  }
  return number_result(call, outcome);
}
