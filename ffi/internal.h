/* What the library's files share. */
#ifndef VSLIB_INTERNAL_H
#define VSLIB_INTERNAL_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <stdbool.h>

#include "vslib.h"

struct vslib_uio {
  int fd;
  bool counted; /* The kernel's count does not restart at open, so the first read has nothing to subtract. */
  uint32_t count;
};

#endif
