// Fills a large memory, and then writes to a few scattered blocks of it after each reading.
#include "primitives.h"

enum { kPage = 65536, kBlock = 256 };

__attribute__((export_name("main"))) uint32_t run(uint32_t megabytes, uint32_t blocks) {
  const uint32_t size = megabytes << 20;
  uint32_t* words = (uint32_t*)(__builtin_wasm_memory_grow(0, size / kPage) * kPage);
  uint32_t state = 1;
  for (uint32_t offset = 0; offset < size; offset += kBlock)
    words[offset / 4] = next_random(&state);
  for (;;) {
    const uint32_t reading = chip_analog_read(0);
    for (uint32_t i = 0; i < blocks; ++i) words[next_random(&state) % (size / 4)] += reading + 1;
  }
}
