// What Linux can tell a thread, and do for it.
#include "../layer.h"
#include "../pool.h"

#include <sched.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

// close_range(2) is newer than many C libraries' headers.
#ifndef SYS_close_range
#define SYS_close_range 436
#endif
enum { UNSHARE_FIRST = 2 };

// The copies of other descriptors are closed, or a socket that the program closes would stay open.
bool take_own_table(int kept) {
#ifdef __SANITIZE_THREAD__
  // It takes two descriptors with one number for the same.
  kept = ALL_DESCRIPTORS;
#endif
  if (kept <= STDERR_FILENO || syscall(SYS_close_range, kept + 1, ~0U, UNSHARE_FIRST) < 0) return false;
  if (kept > STDERR_FILENO + 1) syscall(SYS_close_range, STDERR_FILENO + 1, kept - 1, 0);
  return true;
}

long times_blocked(void) {
  struct rusage usage;
  return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_nvcsw : 0;
}

void init_timed_condition(pthread_cond_t *condition) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(condition, &attributes);
  pthread_condattr_destroy(&attributes);
}

void wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t micros) {
  pthread_cond_timedwait(condition, lock, &(struct timespec){micros / 1000000, micros % 1000000 * 1000});
}

long processor_count(void) {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
}
