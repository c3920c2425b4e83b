// Threads that share the process's descriptors, and wait by the time of day.
#include "../layer.h"
#include "../pool.h"

#include <time.h>
#include <unistd.h>

bool take_own_table(int kept) {
  (void)kept;
  return false;
}

// POSIX counts waits only for a whole process. So no thread is ever added for a slow disk.
long times_blocked(void) { return 0; }

// macOS cannot give a condition the monotonic clock.
void init_timed_condition(pthread_cond_t *condition) { pthread_cond_init(condition, NULL); }

void wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t micros) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  int64_t end = (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000 + (micros - now_micros());
  pthread_cond_timedwait(condition, lock, &(struct timespec){end / 1000000, end % 1000000 * 1000});
}

long processor_count(void) { return sysconf(_SC_NPROCESSORS_ONLN); }
