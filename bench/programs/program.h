// What the benchmark's programs share. They use no library, and return a checksum from "main".
#pragma once

#include <stdint.h>

#define ENTRY __attribute__((export_name("main"))) uint32_t run(void)

// SCALE is given to the compiler: 10 for a full run, 1 for a quick one.
#ifndef SCALE
#define SCALE 10
#endif

static inline uint32_t next_random(uint32_t* state) {
  *state = *state * 1664525 + 1013904223;
  return *state >> 8;
}
