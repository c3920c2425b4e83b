// Reads a file for a filter program.
#ifndef TSFIND_CONTENTS_H
#define TSFIND_CONTENTS_H

#include "filter.h"

// The same value is in system/filter.ts.
enum { MAX_LITERAL = 1024 };

// Both give UNKNOWN unless the entry is a regular file that can be read, and is not so large as to hold up a scan.
enum answer search_for_literal(struct candidate *candidate, const uint8_t *literal, size_t length);
enum answer search_by_automaton(struct candidate *candidate, struct automaton automaton);

#endif
