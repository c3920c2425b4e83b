// Preloaded into one of our commands, it makes chosen calls to the C library go wrong. It wakes once
// Node has loaded the command's bundle, and leaves the command's children alone. inject.ts drives it.
//
//   FAULT="KINDS EFFECT FIRST STEP" strikes call number FIRST of those kinds, and every STEP-th after it
//   FAULT_LOG                       gets "awake", then the kind of every call, with "!" for one that was struck
//   FAULT_COMMAND                   is what the effect "race" runs, just before the call
//   FAULT_DESCRIPTORS               is the limit on descriptors from the moment of waking
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

// Every argument and result here fits a register, so one signature serves all the functions.
typedef long function(long, long, long, long, long, long, long);
#define WRAP(name)                                                                   \
  long wrap_##name(long a, long b, long c, long d, long e, long f, long g) __asm__(#name); \
  long wrap_##name(long a, long b, long c, long d, long e, long f, long g)
#define REAL(name, ...)                                         \
  __extension__({                                               \
    static function *_Atomic real;                              \
    if (!real) real = (function *)dlsym(RTLD_NEXT, #name);      \
    long with[7] = {__VA_ARGS__};                               \
    real(with[0], with[1], with[2], with[3], with[4], with[5], with[6]); \
  })
#define PASS(name) REAL(name, a, b, c, d, e, f, g)

enum { LOG = 200, MOST_DESCRIPTORS = 1024 };

static char kinds[128], effect[16];
static long first, step;
static bool wanted;
static atomic_int bytecode = -1;
static atomic_bool awake, addon_pipes[MOST_DESCRIPTORS], spared_files[MOST_DESCRIPTORS];
static atomic_long calls;
static _Thread_local bool racing __attribute__((tls_model("initial-exec")));
static pid_t self;

static void open_log(void) {
  int log = (int)REAL(open64, (long)getenv("FAULT_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0666);
  dup3(log, LOG, O_CLOEXEC);
  close(log);
}

__attribute__((constructor)) static void start(void) {
  // Not yet in `env`, which starts Node.
  if (strcmp(program_invocation_short_name, "node") != 0) return;
  unsetenv("LD_PRELOAD");
  wanted = sscanf(getenv("FAULT"), "%127s %15s %ld %ld", kinds, effect, &first, &step) == 4;
  open_log();
  self = getpid();
}

static void wake(void) {
  const char *limit = getenv("FAULT_DESCRIPTORS");
  if (limit) setrlimit(RLIMIT_NOFILE, &(struct rlimit){(rlim_t)atol(limit), (rlim_t)atol(limit)});
  REAL(write, LOG, (long)"awake\n", 6);
  awake = true;
}

static bool has_effect(const char *name) { return strcmp(effect, name) == 0; }

// Counts a call, and says whether it is struck. No kind's name is part of another's.
static bool strikes(const char *kind) {
  if (!awake || racing || getpid() != self) return false;
  long past = strstr(kinds, kind) ? ++calls - first : -1;
  bool struck = past == 0 || (past > 0 && step > 0 && past % step == 0);
  char line[32];
  REAL(write, LOG, (long)line, snprintf(line, sizeof line, "%s%s\n", kind, struck ? "!" : ""));
  if (struck && has_effect("race")) {
    racing = true;
    if (system(getenv("FAULT_COMMAND")) == -1) abort();
    racing = false;
  }
  return struck;
}

static bool sets_errno(void) { return atoi(effect) > 0 && (errno = atoi(effect)); }
static bool fails(const char *kind) { return strikes(kind) && sets_errno(); }

static int holds(struct dl_phdr_info *library, size_t size, void *address) {
  (void)size;
  for (int i = 0; strstr(library->dlpi_name, ".node") && i < library->dlpi_phnum; i++)
    if ((size_t)address - library->dlpi_addr - library->dlpi_phdr[i].p_vaddr < library->dlpi_phdr[i].p_memsz) return 1;
  return 0;
}

// Node ends the process when it gets no memory or pipe for its own needs, so only the addon's calls count.
#define FROM_ADDON() (awake && dl_iterate_phdr(holds, __builtin_return_address(0)))

#define FAILING(name, kind) WRAP(name) { return fails(kind) ? -1 : PASS(name); }
#define FAILING_WITH_NULL(name, kind) WRAP(name) { return fails(kind) ? 0 : PASS(name); }
#define FAILING_WITH_NUMBER(name, kind) WRAP(name) { return fails(kind) ? errno : PASS(name); }
#define ALLOCATING(name) \
  WRAP(name) { return FROM_ADDON() && fails("memory") ? 0 : PASS(name); }

FAILING(openat64, "open")
FAILING_WITH_NULL(opendir, "open")
FAILING(statx, "stat")
FAILING(fstat64, "stat")
FAILING(statfs64, "volume")
FAILING(fstatfs64, "volume")
FAILING(readlink, "link")
FAILING(readlinkat, "link")
FAILING_WITH_NULL(realpath, "link")
FAILING(access, "access")
FAILING(faccessat, "access")
FAILING(unlink, "remove")
FAILING(unlinkat, "remove")
FAILING(rmdir, "remove")
FAILING(fork, "spawn")
FAILING_WITH_NUMBER(posix_spawn, "spawn")
FAILING_WITH_NUMBER(pthread_create, "clone")
FAILING_WITH_NUMBER(getpwuid_r, "account")
FAILING_WITH_NUMBER(getgrgid_r, "account")
ALLOCATING(malloc)
ALLOCATING(calloc)
ALLOCATING(realloc)

// Once they are open, the program's own code and the kernel's files do not fail, and Node counts on that.
static bool is_spared(const char *path) {
  if (strstr(path, "/dist/") || strstr(path, "/node_modules/")) return true;
  return strncmp(path, "/sys/", 5) == 0 || (strncmp(path, "/proc/", 6) == 0 && !strstr(path, "/fd/"));
}

WRAP(open64) {
  long result = fails("open") ? -1 : PASS(open64);
  if ((int)result >= 0) spared_files[(int)result % MOST_DESCRIPTORS] = is_spared((char *)a);
  // The saved bytecode is the last thing that a launcher reads.
  if (wanted && !awake && strstr((char *)a, ".cache") && (bytecode = (int)result) < 0) wake();
  return result;
}

WRAP(pipe2) {
  if (!FROM_ADDON()) return PASS(pipe2);
  long result = fails("open") ? -1 : PASS(pipe2);
  for (int i = 0; i < 2 && (int)result == 0; i++) addon_pipes[((int *)a)[i] % MOST_DESCRIPTORS] = true;
  return result;
}

// Leaves out the descriptors that Node's event loops are made of.
static bool carries_data(int descriptor) {
  struct stat status;
  if (spared_files[descriptor % MOST_DESCRIPTORS]) return false;
  return descriptor <= 2 || addon_pipes[descriptor % MOST_DESCRIPTORS] ||
         (REAL(fstat64, descriptor, (long)&status) == 0 && S_ISREG(status.st_mode));
}

// Standard error is spared, so that there is a way to report the fault.
#define TRANSFERRING(name, kind)                                       \
  WRAP(name) {                                                         \
    if (awake && (int)a != 2 && carries_data((int)a) && strikes(kind)) { \
      if (sets_errno()) return -1;                                     \
      if (has_effect("short") && c > 7) c = 7;                         \
    }                                                                  \
    return PASS(name);                                                 \
  }

TRANSFERRING(read, "read")
TRANSFERRING(pread64, "read")
TRANSFERRING(write, "write")
TRANSFERRING(pwrite64, "write")

WRAP(readdir64) {
  if (fails("list")) return 0;
  struct dirent64 *entry = (struct dirent64 *)PASS(readdir64);
  if (entry && awake && has_effect("untyped")) entry->d_type = DT_UNKNOWN;
  return (long)entry;
}

// A libuv that is built apart from Node may call these functions by their plain or fortified names.
#define SAME_AS(name, wrapped) WRAP(name) { return wrap_##wrapped(a, b, c, d, e, f, g); }

SAME_AS(open, open64)
SAME_AS(__open_2, open64)
SAME_AS(__open64_2, open64)
SAME_AS(__read_chk, read)
SAME_AS(pread, pread64)
SAME_AS(__pread_chk, pread64)
SAME_AS(__pread64_chk, pread64)
SAME_AS(pwrite, pwrite64)
SAME_AS(readdir, readdir64)
SAME_AS(statfs, statfs64)
SAME_AS(fstatfs, fstatfs64)

static long list(long folder, char *entries, long size) {
  if (strikes("list")) {
    if (sets_errno()) return -1;
    // Room for the longest name, and no more.
    if (has_effect("short")) size = sizeof(struct dirent64);
  }
  long length = REAL(syscall, SYS_getdents64, folder, (long)entries, size);
  for (long at = 0; has_effect("untyped") && at < length; at += ((struct dirent64 *)(entries + at))->d_reclen)
    ((struct dirent64 *)(entries + at))->d_type = DT_UNKNOWN;
  return length;
}

// As in Linux, the descriptor is closed even if the call fails.
static long close_descriptor(int descriptor) {
  bool counts = awake && carries_data(descriptor);
  addon_pipes[descriptor % MOST_DESCRIPTORS] = spared_files[descriptor % MOST_DESCRIPTORS] = false;
  long result = REAL(syscall, SYS_close, descriptor);
  if (!awake && descriptor == bytecode) wake();
  return counts && fails("close") ? -1 : result;
}

// A thread that takes a table of its own closes the log with the rest.
static long close_from(long lowest, long highest, long flags) {
  if (flags && fails("unshare")) return -1;
  long result = REAL(syscall, SYS_close_range, lowest, highest, flags);
  open_log();
  return result;
}

WRAP(syscall) {
  switch (a) {
    case SYS_getdents64: return list(b, (char *)c, d);
    case SYS_close: return close_descriptor((int)b);
    case SYS_close_range: return close_from(b, c, d);
    case SYS_statx: return fails("stat") ? -1 : PASS(syscall);
    case SYS_openat2: return fails("resolve") || fails("open") ? -1 : PASS(syscall);
    case SYS_copy_file_range:
      if (!strikes("write")) break;
      if (sets_errno()) return -1;
      if (has_effect("short") && f > 7) f = 7;
  }
  return PASS(syscall);
}
