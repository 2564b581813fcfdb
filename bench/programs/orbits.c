// Float: bodies that attract each other, in single precision.
#include "program.h"

enum { kBodies = 16 };

static struct { float x, y, speed_x, speed_y; } bodies[kBodies];

ENTRY {
  uint32_t state = 1;
  for (int i = 0; i < kBodies; ++i) {
    bodies[i].x = next_random(&state) % 100;
    bodies[i].y = next_random(&state) % 100;
  }
  for (int tick = 0; tick < 3000 * SCALE; ++tick) {
    for (int i = 0; i < kBodies; ++i) {
      for (int j = 0; j < kBodies; ++j) {
        const float dx = bodies[j].x - bodies[i].x, dy = bodies[j].y - bodies[i].y;
        const float square = dx * dx + dy * dy + 1;
        const float pull = 0.01f / (square * __builtin_sqrtf(square));
        bodies[i].speed_x += dx * pull;
        bodies[i].speed_y += dy * pull;
      }
      bodies[i].x += bodies[i].speed_x;
      bodies[i].y += bodies[i].speed_y;
    }
  }
  return (uint32_t)__builtin_fabsf(bodies[0].x * 1000);
}
