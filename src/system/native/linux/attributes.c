// Reads extended attributes.
#include "../addon.h"

#include <sys/xattr.h>

// The kernel allocates as much as it is offered, so a small buffer is tried before its own limit.
enum { USUAL_SIZE = 1024, LARGEST_SIZE = 64 * 1024 };

// With no name it lists the names.
static int64_t fetch(const char *path, bool follow, const char *name, char *into, size_t size) {
  if (name) return SYSTEM_CALL((follow ? getxattr : lgetxattr)(path, name, into, size));
  return SYSTEM_CALL((follow ? listxattr : llistxattr)(path, into, size));
}

// Undefined if there is no such attribute, or the file system has none at all.
static napi_value fetched_result(struct call *call, const char *path, bool follow, const char *name) {
  char bytes[LARGEST_SIZE];
  int64_t length = fetch(path, follow, name, bytes, USUAL_SIZE);
  if (length == -ERANGE) length = fetch(path, follow, name, bytes, LARGEST_SIZE);
  if (length == -ENODATA || length == -ENOTSUP) return NULL;
  return length < 0 ? number_result(call, length) : bytes_result(call, bytes, (size_t)length);
}

// Gives the names, each ended by a NUL.
EXPORT(listAttributes) {
  char *path = path_argument(call);
  bool follow = boolean_argument(call);
  return call->failed ? NULL : fetched_result(call, path, follow, NULL);
}

EXPORT(getAttribute) {
  char *path = path_argument(call);
  bool follow = boolean_argument(call);
  char *name = path_argument(call);
  return call->failed ? NULL : fetched_result(call, path, follow, name);
}
