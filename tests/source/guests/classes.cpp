// C++ with its standard library. A comment "@name" marks a line that the tests refer to.

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace robot {

enum class Side : unsigned char { kLeft, kRight };

struct Part {
  virtual int cost() const = 0;
  int id = 7;
};

class Motor : public Part {
 public:
  __attribute__((noinline)) void turn(const int& degrees) {
    angle_ += degrees;  // @turn
  }
  int cost() const override {
    return angle_ * 2;  // @cost
  }
  static int count;

 private:
  int angle_ = 10;
  Side side_ = Side::kRight;
};

int Motor::count = 2;

template <class T>
__attribute__((noinline)) T larger(T a, T b) {
  return a > b ? a : b;  // @larger
}

}  // namespace robot

std::string brief = "arm";
std::string lengthy = "the left arm's motor";

int main() {
  robot::Motor motor;                                     // @first
  std::vector<int> turns = {30, 45};                      // @vector
  motor.turn(turns[1]);                                   // @call_turn
  robot::Part* volatile part = &motor;                    // @part
  int cost = part->cost();                                // @virtual
  int most = robot::larger(cost, robot::Motor::count++);  // @larger_int
  double half = robot::larger(0.5, most / 2.0);           // @larger_double
  std::printf("%d %.1f\n", most, half);                   // @print
  std::exit(3);                                           // @exit
}
