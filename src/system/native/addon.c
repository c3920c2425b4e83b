// The module's entry point, and the checks on every value that JavaScript passes in.
#include "addon.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct export *first_export;

void add_export(struct export *export) {
  export->next = first_export;
  first_export = export;
}

void reject(struct call *call, const char *expected) {
  if (call->failed) return;
  char message[128];
  snprintf(message, sizeof message, "argument %zu must be %s", call->next, expected);
  napi_throw_type_error(call->env, NULL, message);
  call->failed = true;
}

napi_value value_argument(struct call *call) { return call->arguments[call->next++]; }

int64_t integer_argument(struct call *call, int64_t least, int64_t most) {
  double number;
  if (napi_get_value_double(call->env, value_argument(call), &number) == napi_ok &&
      number >= (double)least && number <= (double)most && number < 0x1p63 &&
      number == (double)(int64_t)number)
    return (int64_t)number;
  reject(call, "an integer in range");
  return least;
}

int descriptor_argument(struct call *call) {
  // The same value is in system.ts. AT_FDCWD differs between systems.
  enum { WORKING_DIRECTORY = -100 };
  int descriptor = (int)integer_argument(call, WORKING_DIRECTORY, INT_MAX);
  if (descriptor == WORKING_DIRECTORY) return AT_FDCWD;
  return descriptor < 0 ? -1 : descriptor;
}

bool boolean_argument(struct call *call) {
  bool value = false;
  if (napi_get_value_bool(call->env, value_argument(call), &value) != napi_ok) reject(call, "a boolean");
  return value;
}

char *bytes_argument(struct call *call, size_t *length) {
  napi_value value = value_argument(call);
  char *bytes = NULL;
  if (napi_get_value_string_latin1(call->env, value, NULL, 0, length) != napi_ok)
    reject(call, "a string");
  else if (!(bytes = malloc(*length + 1)))
    call->failed = call->out_of_memory = true;
  else
    napi_get_value_string_latin1(call->env, value, bytes, *length + 1, length);
  return call->strings[call->next - 1] = bytes;
}

char *path_argument(struct call *call) {
  size_t length;
  char *path = bytes_argument(call, &length);
  if (path && strlen(path) != length) reject(call, "a string without NUL");
  return path;
}

static void *array_argument(struct call *call, napi_typedarray_type wanted, size_t least, size_t *length) {
  napi_typedarray_type type;
  size_t size = 0;
  void *data = NULL;
  if (napi_get_typedarray_info(call->env, value_argument(call), &type, &size, &data, NULL, NULL) != napi_ok ||
      type != wanted || size < least)
    reject(call, "a typed array of the right kind and size");
  if (length) *length = size;
  return data;
}

void *buffer_argument(struct call *call, size_t least, size_t *length) {
  return array_argument(call, napi_uint8_array, least, length);
}

uint32_t *words_argument(struct call *call, size_t least) {
  return array_argument(call, napi_uint32_array, least, NULL);
}

uint32_t *sized_words_argument(struct call *call, size_t least, size_t *length) {
  return array_argument(call, napi_uint32_array, least, length);
}

void *external_argument(struct call *call, const napi_type_tag *tag) {
  napi_value value = value_argument(call);
  napi_valuetype type = napi_undefined;
  bool tagged = false;
  void *data = NULL;
  napi_typeof(call->env, value, &type);
  if (type == napi_external) napi_check_object_type_tag(call->env, value, tag, &tagged);
  if (tagged) napi_get_value_external(call->env, value, &data);
  return data;
}

napi_value external_result(struct call *call, void *data, const napi_type_tag *tag, napi_finalize finalize) {
  napi_value result = NULL;
  if (napi_create_external(call->env, data, finalize, NULL, &result) == napi_ok)
    napi_type_tag_object(call->env, result, tag);
  else
    finalize(call->env, data, NULL);
  return result;
}

napi_value number_result(struct call *call, int64_t number) {
  napi_value result = NULL;
  napi_create_int64(call->env, number, &result);
  return result;
}

napi_value bytes_result(struct call *call, const char *bytes, size_t length) {
  napi_value result = NULL;
  napi_create_string_latin1(call->env, bytes, length, &result);
  return result;
}

static napi_value dispatch(napi_env env, napi_callback_info info) {
  struct call call = {.env = env};
  size_t count = MAX_ARGUMENTS;
  void *export;
  if (napi_get_cb_info(env, info, &count, call.arguments, NULL, &export) != napi_ok) return NULL;
  napi_value result = ((struct export *)export)->run(&call);
  for (size_t i = 0; i < call.next; i++) free(call.strings[i]);
  return call.out_of_memory ? number_result(&call, -ENOMEM) : result;
}

NAPI_MODULE_INIT() {
  for (struct export *export = first_export; export; export = export->next) {
    napi_value function;
    if (napi_create_function(env, NULL, 0, dispatch, export, &function) != napi_ok ||
        napi_set_named_property(env, exports, export->name, function) != napi_ok)
      return NULL;
  }
  return exports;
}
