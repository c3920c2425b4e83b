// Opening and closing directories.
#include "files.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { DIRECTORY_FLAGS = O_DIRECTORY | O_CLOEXEC };

// openat2(2) is newer than many C libraries' headers.
#ifndef SYS_openat2
#define SYS_openat2 437
#endif
enum { NO_OTHER_MOUNT = 0x01, NO_LINKS = 0x04 };
static atomic_bool lacks_openat2;

static int open_resolving(int at, const char *path, uint64_t resolve) {
  if (lacks_openat2) return -ENOSYS;
  uint64_t how[] = {O_RDONLY | DIRECTORY_FLAGS, 0, resolve};
  int directory = (int)SYSTEM_CALL(syscall(SYS_openat2, at, path, how, sizeof how));
  if (directory == -ENOSYS) lacks_openat2 = true;
  return directory;
}

int open_on_same_mount(int at, const char *path, enum links links) {
  return open_resolving(at, path, NO_OTHER_MOUNT | (links == FOLLOW_ALL ? 0 : NO_LINKS));
}

static int open_name_by_name(int at, char *path, enum links links) {
  int directory = at;
  for (bool last = false; !last;) {
    char *end = path + strspn(path, "/");
    end += strcspn(end, "/");
    char *next = end + strspn(end, "/");
    char cut = *end;
    last = !*next;
    bool follow = links == FOLLOW_ALL || (links == FOLLOW_LEADING && cut);
    int flags = (last ? O_RDONLY : O_PATH) | DIRECTORY_FLAGS | (follow ? 0 : O_NOFOLLOW);
    *end = '\0';
    int inner = (int)SYSTEM_CALL(openat(directory, path, flags));
    *end = cut;
    if (directory != at) close(directory);
    if ((directory = inner) < 0) break;
    path = next;
  }
  return directory;
}

int open_directory(int at, char *path, enum links links) {
  int flags = O_RDONLY | DIRECTORY_FLAGS | (links == FOLLOW_ALL ? 0 : O_NOFOLLOW);
  if (!strchr(path, '/')) return (int)SYSTEM_CALL(openat(at, path, flags));
  int directory = links == FOLLOW_NONE ? open_resolving(at, path, NO_LINKS)
                                    : (int)SYSTEM_CALL(openat(at, path, flags));
  // Sandboxes refuse openat2 with EPERM, and one call follows only 40 links.
  if (directory == -ENOSYS || directory == -EPERM || directory == -ENAMETOOLONG || directory == -ELOOP)
    return open_name_by_name(at, path, links);
  return directory;
}

// The directories that one JavaScript thread has open. A worker that is terminated cannot close its own.
struct open_directories {
  size_t size;
  bool *is_open;
};

static void close_directories_left(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct open_directories *directories = data;
  for (size_t directory = 0; directory < directories->size; directory++)
    if (directories->is_open[directory]) close((int)directory);
  free(directories->is_open);
  free(directories);
}

// False when there is no memory for the note.
static bool note_directory(napi_env env, size_t directory, bool is_open) {
  struct open_directories *directories = NULL;
  napi_get_instance_data(env, (void **)&directories);
  if (!directories) {
    if (!(directories = calloc(1, sizeof *directories))) return false;
    napi_set_instance_data(env, directories, close_directories_left, NULL);
  }
  if (directory >= directories->size) {
    size_t size = 2 * directory + 64;
    bool *grown = realloc(directories->is_open, size * sizeof *grown);
    if (!grown) return false;
    memset(grown + directories->size, 0, (size - directories->size) * sizeof *grown);
    *directories = (struct open_directories){size, grown};
  }
  directories->is_open[directory] = is_open;
  return true;
}

EXPORT(openDirectory) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  enum links links = (enum links)integer_argument(call, FOLLOW_NONE, FOLLOW_ALL);
  if (call->failed) return NULL;
  int directory = open_directory(at, path, links);
  if (directory < 0 || note_directory(call->env, (size_t)directory, true)) return number_result(call, directory);
  close(directory);
  return number_result(call, -ENOMEM);
}

EXPORT(closeDirectory) {
  int directory = descriptor_argument(call);
  if (call->failed || directory < 0) return NULL;
  note_directory(call->env, (size_t)directory, false);
  close(directory);
  return NULL;
}
