// What the addon's files share: exporting a function, and reading its arguments with checks.
// A failed system call is returned as a negative errno; only a bad argument throws.
#ifndef TSFIND_ADDON_H
#define TSFIND_ADDON_H

#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
#define _FILE_OFFSET_BITS 64
#define NAPI_VERSION 8

#include <errno.h>
#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>

enum { MAX_ARGUMENTS = 8 };

// One call from JavaScript. Each *_argument function takes the next argument. After a bad one,
// `failed` is set and a TypeError is pending: read them all, then test `failed` once.
struct call {
  napi_env env;
  napi_value arguments[MAX_ARGUMENTS];
  size_t next;
  bool failed;
  bool out_of_memory;  // then `failed` is set with no TypeError, and the call gives -ENOMEM
  char *strings[MAX_ARGUMENTS];
};

struct export {
  const char *name;
  napi_value (*run)(struct call *);
  struct export *next;
};

void add_export(struct export *export);

// Defines a function that JavaScript sees under `name`. Its body has `call` in scope.
#define EXPORT(name)                                               \
  static napi_value run_##name(struct call *call);                 \
  __attribute__((constructor)) static void export_##name(void) {   \
    static struct export export = {#name, run_##name, NULL};       \
    add_export(&export);                                           \
  }                                                                \
  static napi_value run_##name(struct call *call)

// Retries a call that a signal interrupted, and gives its result or the negative errno.
#define SYSTEM_CALL(expression)                                 \
  __extension__({                                               \
    int64_t outcome_;                                           \
    do outcome_ = (expression);                                 \
    while (outcome_ < 0 && errno == EINTR);                     \
    outcome_ < 0 ? (int64_t)-errno : outcome_;                  \
  })

void reject(struct call *call, const char *expected);
napi_value value_argument(struct call *call);
int64_t integer_argument(struct call *call, int64_t least, int64_t most);
int descriptor_argument(struct call *call);
bool boolean_argument(struct call *call);
// A latin1 string, NULs allowed, with a NUL added. It is freed when the call returns.
char *bytes_argument(struct call *call, size_t *length);
// The same without NULs, which would cut a path short.
char *path_argument(struct call *call);
// The memory of a Uint8Array or Buffer of at least `least` bytes. `length` may be NULL.
void *buffer_argument(struct call *call, size_t least, size_t *length);
// The memory of a Uint32Array of at least `least` words.
uint32_t *words_argument(struct call *call, size_t least);
// The same, for one whose length matters.
uint32_t *sized_words_argument(struct call *call, size_t least, size_t *length);
// What `external_result` wrapped with this tag. For anything else it gives NULL, and the caller rejects it.
void *external_argument(struct call *call, const napi_type_tag *tag);

// Wraps `data` for JavaScript to hand back. If that fails it is finalized at once.
napi_value external_result(struct call *call, void *data, const napi_type_tag *tag, napi_finalize finalize);
napi_value number_result(struct call *call, int64_t number);
napi_value bytes_result(struct call *call, const char *bytes, size_t length);

#endif
