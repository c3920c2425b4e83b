// Users and groups, through the C library so that every NSS source is asked.
#include "addon.h"

#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_RECORD = 64 << 20 };

// Looks up by `name`, or by `id` if that is NULL, and gives the other. Undefined means no such entry.
static napi_value look_up(struct call *call, bool is_group, const char *name, uint32_t id) {
  for (size_t size = 4096;; size *= 4) {
    char *space = malloc(size);
    if (!space) return number_result(call, -ENOMEM);
    struct passwd user, *found_user = NULL;
    struct group group, *found_group = NULL;
    int error = is_group ? name ? getgrnam_r(name, &group, space, size, &found_group)
                                : getgrgid_r(id, &group, space, size, &found_group)
                : name   ? getpwnam_r(name, &user, space, size, &found_user)
                         : getpwuid_r(id, &user, space, size, &found_user);
    napi_value result = NULL;
    if (found_user || found_group) {
      const char *found_name = is_group ? group.gr_name : user.pw_name;
      result = name ? number_result(call, is_group ? group.gr_gid : user.pw_uid)
                    : bytes_result(call, found_name, strlen(found_name));
    }
    free(space);
    // getpwnam(3): some sources say "not found" with one of these errors.
    if (result || error == 0 || error == ENOENT || error == ESRCH) return result;
    if ((error != ERANGE && error != EINTR) || size >= LARGEST_RECORD) return number_result(call, -error);
  }
}

EXPORT(accountName) {
  bool is_group = boolean_argument(call);
  uint32_t id = (uint32_t)integer_argument(call, 0, UINT32_MAX);
  return call->failed ? NULL : look_up(call, is_group, NULL, id);
}

EXPORT(accountId) {
  bool is_group = boolean_argument(call);
  char *name = path_argument(call);
  return call->failed ? NULL : look_up(call, is_group, name, 0);
}
