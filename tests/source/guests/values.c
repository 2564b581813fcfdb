// Every kind of C value. A comment "@name" marks a line that the tests refer to.

#include <everett.h>
#include <stdbool.h>
#include <stdint.h>

enum Mode { IDLE, HEATING = 5, BROKEN = -1 };

struct Sensor {
  const char* name;
  int16_t threshold;
  float gain;
  enum Mode mode;
  struct Sensor* next;
};

struct Flags {
  unsigned ready : 1;
  int trim : 5;
  unsigned wide : 20;
  uint64_t huge : 40;
};

union Word {
  uint32_t whole;
  uint8_t bytes[4];
};

struct Point {
  int x, y;
};

struct Sensor spare = {"spare", -7, 0.5F, BROKEN, 0};
struct Sensor sensor = {"light", 300, 1.5F, HEATING, &spare};
struct Flags flags = {1, -3, 70000, 1ULL << 39};
union Word word = {0x04030201};
int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
char label[8] = "a\tb\0c";
int64_t big = -5000000000;
uint64_t largest = UINT64_MAX;
double ratio = 0.1;
long double precise = 2.5;
bool armed = true;
char letter = 'q';
int many[1000];
void (*printer)(int) = print_int;

// Keeps a value from the linker and the optimiser.
static void keep(const volatile void* address) { print_string((const char*)address, 0); }

__attribute__((noinline)) int distance(struct Point from, int scale) {
  struct Point to = {from.x + scale, from.y * scale};
  print_int(to.x);  // @distance
  print_int(to.y);
  return to.x + to.y;
}

int main(void) {
  const volatile void* all[] = {&sensor, &flags,   &word,  grid,    label, &big,    &largest,
                                &ratio,  &precise, &armed, &letter, many,  &printer};
  for (unsigned i = 0; i < sizeof all / sizeof *all; i++) keep(all[i]);
  static int calls = 41;
  keep(&calls);
  int level = chip_analog_read(0) + 10;
  int shadowed = level + 1;
  {
    int shadowed = level + 2;
    print_int(shadowed);  // @inner
  }
  print_int(shadowed);  // @outer
  struct Point origin = {level, 3};
  struct Sensor* current = &sensor;
  current->threshold = (int16_t)distance(origin, 2);  // @call
  current = current->next;                            // @advance
  current->threshold = 9;                             // @write_spare
  flags.ready = 0;                                    // @clear_ready
  flags.trim = 4;                                     // @write_trim
  return level;                                       // @return
}
