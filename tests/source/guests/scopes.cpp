// Names and objects that can be mistaken for others. A comment "@name" marks a line that the tests
// refer to.

#include <array>
#include <cstdio>
#include <memory>

#define NOINLINE __attribute__((noinline))

int limit = 3;
int exported = 5;  // by a flag to the linker

namespace heater {
int limit = 60;
int level = 1;
NOINLINE void show() {
  std::printf("%d %d\n", limit++, level++);  // @heater
}
}  // namespace heater

namespace fan {
int level = 2;
}

struct Device {
  static constexpr int kPins = 9;
  virtual void poll() = 0;
  int id = 7;
};
struct Listener {
  virtual void hear() {}
};
struct Input : virtual Device {
  int last = 11;
};
struct Output : virtual Device {
  int duty = 12;
};
struct Port : Input, Listener, Output {
  void poll() override {
    std::printf("%d\n", id);  // @poll
  }
};

struct Range {
  int low, high;
};

NOINLINE Range widened(Range range, int times) {
  Range result = range;
  while (times-- > 0) result.high += range.low;
  return result;  // @widened
}

int main() {
  heater::show();
  Port port;
  Listener* listener = &port;
  Device* device = &port;
  device->poll();  // @call_poll
  std::array<unsigned char, 3> colour = {1, 2, 3};
  const auto owner = std::make_unique<Range>(widened({4, 5}, 2));
  listener->hear();  // @hear
  return limit++ + fan::level++ + colour[0] + owner->low;
}
