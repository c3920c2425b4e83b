// Asks the C library's fnmatch. The input is names, an empty string, then patterns, each ending in NUL.
// For each pattern it prints a line with a 1 or a 0 for each name. Any argument makes it ignore case.
#define _GNU_SOURCE
#include <fnmatch.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#ifndef __GLIBC__
#error "Other C libraries read odd patterns differently."
#endif

int main(int count, char **arguments) {
  (void)arguments;
  static char input[1 << 24];
  char *end = input + fread(input, 1, sizeof input - 1, stdin), *separator = input;
  if (!feof(stdin) || !setlocale(LC_ALL, "")) return 1;
  while (*separator) separator += strlen(separator) + 1;
  for (char *pattern = separator + 1; pattern < end; pattern += strlen(pattern) + 1) {
    for (char *name = input; name < separator; name += strlen(name) + 1)
      putchar(fnmatch(pattern, name, count > 1 ? FNM_CASEFOLD : 0) == 0 ? '1' : '0');
    putchar('\n');
  }
  return 0;
}
