// What differs between systems. An addon is built with one of two layers: linux/ uses that kernel's own calls,
// and posix/ only those that macOS has too. Each function gives a negative errno on failure.
// A layer that cannot do something for JavaScript leaves that export out.
#ifndef TSFIND_LAYER_H
#define TSFIND_LAYER_H

#include "files.h"

#include <fcntl.h>
#include <pthread.h>
#include <spawn.h>
#include <sys/stat.h>

// Opens a directory that may be entered but not listed. glibc has it only under Linux's name.
#ifndef O_SEARCH
#define O_SEARCH O_PATH
#endif

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

// reading.c. It also has open_on_same_mount, marks_last_entry and write_stat, of files.h.

// Follows no link anywhere in the path. -ENOSYS if one call cannot do that.
int open_without_links(int at, const char *path);
// Adds entries until the part is full or the directory ends. `*stream` starts as NULL, is kept from one part
// to the next, and goes to `close_stream` at last.
int fill_part(int directory, bool marks_end, void **stream, struct part *part);
void close_stream(void *stream);
int write_descriptor_stat(int descriptor, uint32_t words[STAT_WORDS]);

// writing.c

int open_unnamed(int at, mode_t mode);
// Fails if the name is taken.
int give_name(int file, int at, const char *name);
int clone_file(int from, int to);
// Both files are at `offset`. Gives how much was copied.
int64_t copy_in_kernel(int from, int to, int64_t offset, int64_t limit);
int rename_without_replacing(int at, const char *from, const char *to);

// metadata.c

// Owner, mode and times, and on Linux extended attributes. `from` may be -1.
int copy_metadata(int from, int to, const struct stat *wanted);
// For a link or special file that was just made. -ESTALE if another file has taken its name.
int copy_metadata_by_name(int from_directory, const char *from_name, bool follow, int at, const char *name,
                          const struct stat *wanted);

// threads.c. It also has times_blocked, init_timed_condition and wait_until, of pool.h.

// Gives this thread a descriptor table of its own, with only `kept` and the standard streams in it.
bool take_own_table(int kept);
long processor_count(void);

// children.c

// Both ends are close-on-exec.
int open_pipe(int ends[2]);
// -ENOSYS if posix_spawn cannot start a child in a directory.
int add_change_of_directory(posix_spawn_file_actions_t *actions, int directory);

#endif
