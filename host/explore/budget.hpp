#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace everett::explore {

// Thrown to end a whole search early.
struct GiveUp {
  std::string why;
};

// The time that a search has, and the user's patience.
class Budget {
 public:
  // `cancelled` is also where progress is reported.
  Budget(double seconds, std::function<bool()> cancelled)
      : seconds_(seconds), cancelled_(std::move(cancelled)) {}

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  double seconds() const { return seconds_; }
  void allow(double seconds) { seconds_ = elapsed() + seconds; }
  void end_within(double seconds) { seconds_ = std::min(seconds_, elapsed() + seconds); }

  // Long work calls this at least every few milliseconds.
  void check() const {
    if (cancelled_()) throw GiveUp{"it was cancelled"};
    if (elapsed() > seconds_) throw GiveUp{"the time ran out"};
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  double seconds_;
  std::function<bool()> cancelled_;
};

}  // namespace everett::explore
