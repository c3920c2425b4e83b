// Opening and closing folders.
#include "files.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { FOLDER_FLAGS = O_DIRECTORY | O_CLOEXEC };

// openat2(2) is newer than many C libraries' headers.
#ifndef SYS_openat2
#define SYS_openat2 437
#endif
enum { NO_OTHER_MOUNT = 0x01, NO_LINKS = 0x04 };
static atomic_bool lacks_openat2;

static int open_resolving(int at, const char *path, uint64_t resolve) {
  if (lacks_openat2) return -ENOSYS;
  uint64_t how[] = {O_RDONLY | FOLDER_FLAGS, 0, resolve};
  int folder = (int)SYSTEM_CALL(syscall(SYS_openat2, at, path, how, sizeof how));
  if (folder == -ENOSYS) lacks_openat2 = true;
  return folder;
}

int open_on_same_mount(int at, const char *path, enum links links) {
  return open_resolving(at, path, NO_OTHER_MOUNT | (links == FOLLOW_ALL ? 0 : NO_LINKS));
}

static int open_name_by_name(int at, char *path, enum links links) {
  int folder = at;
  for (bool last = false; !last;) {
    char *end = path + strspn(path, "/");
    end += strcspn(end, "/");
    char *next = end + strspn(end, "/");
    char cut = *end;
    last = !*next;
    bool follow = links == FOLLOW_ALL || (links == FOLLOW_LEADING && cut);
    int flags = (last ? O_RDONLY : O_PATH) | FOLDER_FLAGS | (follow ? 0 : O_NOFOLLOW);
    *end = '\0';
    int inner = (int)SYSTEM_CALL(openat(folder, path, flags));
    *end = cut;
    if (folder != at) close(folder);
    if ((folder = inner) < 0) break;
    path = next;
  }
  return folder;
}

int open_directory(int at, char *path, enum links links) {
  int flags = O_RDONLY | FOLDER_FLAGS | (links == FOLLOW_ALL ? 0 : O_NOFOLLOW);
  if (!strchr(path, '/')) return (int)SYSTEM_CALL(openat(at, path, flags));
  int folder = links == FOLLOW_NONE ? open_resolving(at, path, NO_LINKS)
                                    : (int)SYSTEM_CALL(openat(at, path, flags));
  // Sandboxes refuse openat2 with EPERM, and one call follows only 40 links.
  if (folder == -ENOSYS || folder == -EPERM || folder == -ENAMETOOLONG || folder == -ELOOP)
    return open_name_by_name(at, path, links);
  return folder;
}

// The folders that one JavaScript thread has open. A worker that is terminated cannot close its own.
struct open_folders {
  size_t size;
  bool *is_open;
};

static void close_folders_left(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct open_folders *folders = data;
  for (size_t folder = 0; folder < folders->size; folder++)
    if (folders->is_open[folder]) close((int)folder);
  free(folders->is_open);
  free(folders);
}

// False when there is no memory for the note.
static bool note_folder(napi_env env, size_t folder, bool is_open) {
  struct open_folders *folders = NULL;
  napi_get_instance_data(env, (void **)&folders);
  if (!folders) {
    if (!(folders = calloc(1, sizeof *folders))) return false;
    napi_set_instance_data(env, folders, close_folders_left, NULL);
  }
  if (folder >= folders->size) {
    size_t size = 2 * folder + 64;
    bool *grown = realloc(folders->is_open, size * sizeof *grown);
    if (!grown) return false;
    memset(grown + folders->size, 0, (size - folders->size) * sizeof *grown);
    *folders = (struct open_folders){size, grown};
  }
  folders->is_open[folder] = is_open;
  return true;
}

EXPORT(openDirectory) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  enum links links = (enum links)integer_argument(call, FOLLOW_NONE, FOLLOW_ALL);
  if (call->failed) return NULL;
  int folder = open_directory(at, path, links);
  if (folder < 0 || note_folder(call->env, (size_t)folder, true)) return number_result(call, folder);
  close(folder);
  return number_result(call, -ENOMEM);
}

EXPORT(closeDirectory) {
  int folder = descriptor_argument(call);
  if (call->failed || folder < 0) return NULL;
  note_folder(call->env, (size_t)folder, false);
  close(folder);
  return NULL;
}
