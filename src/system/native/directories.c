// Opening and closing directories.
#include "layer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DIRECTORY_FLAGS = O_DIRECTORY | O_CLOEXEC };

static int open_name_by_name(int at, char *path, enum links links) {
  int directory = at;
  for (bool last = false; !last;) {
    char *end = path + strspn(path, "/");
    end += strcspn(end, "/");
    char *next = end + strspn(end, "/");
    char cut = *end;
    last = !*next;
    bool follow = links == FOLLOW_ALL || (links == FOLLOW_LEADING && cut);
    int flags = (last ? O_RDONLY : O_SEARCH) | DIRECTORY_FLAGS | (follow ? 0 : O_NOFOLLOW);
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
  int directory = links == FOLLOW_NONE ? open_without_links(at, path) : (int)SYSTEM_CALL(openat(at, path, flags));
  // Sandboxes refuse openat2 with EPERM, and one call follows only 40 links.
  if (directory == -ENOSYS || directory == -EPERM || directory == -ENAMETOOLONG || directory == -ELOOP)
    return open_name_by_name(at, path, links);
  return directory;
}

struct open_directory {
  bool is_ours_to_close;
  void *stream;
};

// The directories that one JavaScript thread has open, by descriptor. A worker that is terminated cannot close its own.
struct open_directories {
  size_t size;
  struct open_directory *all;
};

static void close_directories_left(napi_env env, void *data, void *hint) {
  (void)env, (void)hint;
  struct open_directories *directories = data;
  for (size_t directory = 0; directory < directories->size; directory++) {
    close_stream(directories->all[directory].stream);
    if (directories->all[directory].is_ours_to_close) close((int)directory);
  }
  free(directories->all);
  free(directories);
}

// NULL when there is no memory for the note.
static struct open_directory *note_on(napi_env env, size_t directory) {
  struct open_directories *directories = NULL;
  napi_get_instance_data(env, (void **)&directories);
  if (!directories) {
    if (!(directories = calloc(1, sizeof *directories))) return NULL;
    napi_set_instance_data(env, directories, close_directories_left, NULL);
  }
  if (directory >= directories->size) {
    size_t size = 2 * directory + 64;
    struct open_directory *grown = realloc(directories->all, size * sizeof *grown);
    if (!grown) return NULL;
    memset(grown + directories->size, 0, (size - directories->size) * sizeof *grown);
    *directories = (struct open_directories){size, grown};
  }
  return &directories->all[directory];
}

// NULL for a descriptor that has no note yet.
static struct open_directory *existing_note(napi_env env, int directory) {
  struct open_directories *directories = NULL;
  napi_get_instance_data(env, (void **)&directories);
  return directories && (size_t)directory < directories->size ? &directories->all[directory] : NULL;
}

int stream_of(napi_env env, int directory, void ***stream) {
  struct open_directory *note = existing_note(env, directory);
  if (!note && fcntl(directory, F_GETFD) < 0) return -errno;
  if (!note && !(note = note_on(env, (size_t)directory))) return -ENOMEM;
  *stream = &note->stream;
  return 0;
}

EXPORT(openDirectory) {
  int at = descriptor_argument(call);
  char *path = path_argument(call);
  enum links links = (enum links)integer_argument(call, FOLLOW_NONE, FOLLOW_ALL);
  if (call->failed) return NULL;
  int directory = open_directory(at, path, links);
  if (directory < 0) return number_result(call, directory);
  struct open_directory *note = note_on(call->env, (size_t)directory);
  if (note) note->is_ours_to_close = true;
  else close(directory);
  return number_result(call, note ? directory : -ENOMEM);
}

EXPORT(closeDirectory) {
  int directory = descriptor_argument(call);
  if (call->failed || directory < 0) return NULL;
  struct open_directory *note = existing_note(call->env, directory);
  if (note) {
    close_stream(note->stream);
    *note = (struct open_directory){0};
  }
  close(directory);
  return NULL;
}
