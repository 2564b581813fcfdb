// Memory: sorts random words in place.
#include "program.h"

enum { kCount = 100000 };

static uint32_t items[kCount];

static void sift_down(uint32_t parent, uint32_t end) {
  const uint32_t item = items[parent];
  for (uint32_t child; (child = 2 * parent + 1) < end; parent = child) {
    if (child + 1 < end && items[child + 1] > items[child]) ++child;
    if (items[child] <= item) break;
    items[parent] = items[child];
  }
  items[parent] = item;
}

ENTRY {
  uint32_t state = 1;
  uint32_t medians = 0;
  for (int pass = 0; pass < SCALE; ++pass) {
    for (uint32_t i = 0; i < kCount; ++i) items[i] = next_random(&state);
    for (uint32_t i = kCount / 2; i-- > 0;) sift_down(i, kCount);
    for (uint32_t end = kCount - 1; end > 0; --end) {
      const uint32_t largest = items[0];
      items[0] = items[end];
      items[end] = largest;
      sift_down(0, end);
    }
    medians += items[kCount / 2];
  }
  return medians;
}
