// What a program linked against wasi-libc asks of its system.

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#include <wasi/api.h>

int main(int argc, char** argv) {
  printf("%d arguments, HOME is %s\n", argc, getenv("HOME") ? "set" : "unset");  // @first
  struct timespec now;
  int clock_status = clock_gettime(CLOCK_MONOTONIC, &now);  // @clock
  unsigned char noise[6];
  int random_status = getentropy(noise, sizeof noise);  // @random
  int is_unsupported = __wasi_fd_sync(1) == __WASI_ERRNO_NOSYS;
  fprintf(stderr, "%d %d %d\n", clock_status, random_status, is_unsupported);  // @report
  printf("%s\n", fopen("missing", "r") ? "opened" : "no file");
  return 4;
}
