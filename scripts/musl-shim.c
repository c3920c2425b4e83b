// Bun for musl needs a libstdc++, and Debian has one only for glibc. Built under the name of glibc's loader,
// which that library asks for, this supplies what it misses in musl. The addon uses none of it.
#include <stdlib.h>

// Zero makes the library use atomic operations.
char __libc_single_threaded;
int __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }

// The destructors of thread-local objects are not run.
int __cxa_thread_atexit_impl(void) { return 0; }

// Only linked to: exceptions, std::random_device and formatted times.
void _dl_find_object(void) { abort(); }
void arc4random(void) { abort(); }
void __strftime_l(void) { abort(); }
