// This process's resource limits, and a fast exit.
#include "layer.h"

#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

// The limit less the lowest free descriptor, which is about the number in use.
EXPORT(spareDescriptors) {
  struct rlimit limit;
  int lowest = open("/", O_SEARCH | O_CLOEXEC);
  if (lowest >= 0) close(lowest);
  if (lowest < 0 || getrlimit(RLIMIT_NOFILE, &limit) < 0) return number_result(call, 0);
  return number_result(call, (limit.rlim_cur > INT_MAX ? INT_MAX : (int64_t)limit.rlim_cur) - lowest);
}

EXPORT(isTerminal) {
  int descriptor = descriptor_argument(call);
  return call->failed ? NULL : number_result(call, isatty(descriptor));
}

EXPORT(describeError) {
  int number = (int)integer_argument(call, 1, 4095);
  if (call->failed) return NULL;
  const char *wording = strerror(number);
  return bytes_result(call, wording, strlen(wording));
}

EXPORT(processorCount) { return number_result(call, processor_count()); }

EXPORT(ignoreHangup) {
  return number_result(call, signal(SIGHUP, SIG_IGN) == SIG_ERR ? -errno : 0);
}

// Node's own exit waits for the compiler's threads to finish their work, and then joins them.
EXPORT(exitAtOnce) {
  int status = (int)integer_argument(call, 0, 255);
  if (!call->failed) _exit(status);
  return NULL;
}
