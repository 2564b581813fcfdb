// Float: escape times of the Mandelbrot set, in double precision.
#include "program.h"

enum { kColumns = 400, kRows = 30 * SCALE, kMaxTurns = 500 };

ENTRY {
  uint32_t turns = 0;
  for (int row = 0; row < kRows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      const double real = 3.0 * column / kColumns - 2, imaginary = 2.0 * row / kRows - 1;
      double x = 0, y = 0;
      for (int turn = 0; turn < kMaxTurns && x * x + y * y < 4; ++turn, ++turns) {
        const double next_x = x * x - y * y + real;
        y = 2 * x * y + imaginary;
        x = next_x;
      }
    }
  }
  return turns;
}
