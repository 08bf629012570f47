#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct vslib_window {
  void *pages;
  size_t length;
  uint8_t *base;
  uint32_t size;
};

int vslib_window_open(const char *path, uint32_t map, uint32_t offset, uint32_t size, vslib_window **out) {
  int fd = open(path, O_RDWR | O_CLOEXEC);
  if (fd < 0) return -errno;
  size_t length = (size_t)offset + size;
  /* UIO picks the map by the file offset, counted in pages. */
  void *pages = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, (off_t)map * sysconf(_SC_PAGESIZE));
  int failure = -errno;
  close(fd);
  if (pages == MAP_FAILED) return failure;
  vslib_window *window = malloc(sizeof *window);
  if (!window) {
    munmap(pages, length);
    return -ENOMEM;
  }
  *window = (vslib_window){pages, length, (uint8_t *)pages + offset, size};
  *out = window;
  return 0;
}

void vslib_window_close(vslib_window *window) {
  if (!window) return;
  munmap(window->pages, window->length);
  free(window);
}

static int check(const vslib_window *window, uint32_t offset, uint32_t bytes) {
  if (bytes != 1 && bytes != 2 && bytes != 4) return -EINVAL;
  if ((uint64_t)offset + bytes > window->size) return -ERANGE;
  return (uintptr_t)(window->base + offset) & (bytes - 1) ? -EINVAL : 0;
}

int vslib_window_read(const vslib_window *window, uint32_t offset, uint32_t bytes, uint32_t *value) {
  int status = check(window, offset, bytes);
  if (status < 0) return status;
  const volatile void *at = window->base + offset;
  if (bytes == 4) *value = *(const volatile uint32_t *)at;
  else if (bytes == 2) *value = *(const volatile uint16_t *)at;
  else *value = *(const volatile uint8_t *)at;
  return 0;
}

int vslib_window_write(vslib_window *window, uint32_t offset, uint32_t bytes, uint32_t value) {
  int status = check(window, offset, bytes);
  if (status < 0) return status;
  volatile void *at = window->base + offset;
  if (bytes == 4) *(volatile uint32_t *)at = value;
  else if (bytes == 2) *(volatile uint16_t *)at = (uint16_t)value;
  else *(volatile uint8_t *)at = (uint8_t)value;
  return 0;
}
