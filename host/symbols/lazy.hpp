#pragma once

#include <functional>
#include <optional>
#include <utility>

namespace everett::symbols {

// A value that is made when it is first needed. Most debug information never is.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  explicit Lazy(std::function<T()> make) : make_(std::move(make)) {}
  static Lazy of(T value) {
    Lazy lazy;
    lazy.value_ = std::move(value);
    return lazy;
  }

  const T& operator()() const {
    if (!value_) value_ = make_ ? make_() : T{};
    return *value_;  // NOLINT(bugprone-unchecked-optional-access): just set
  }

 private:
  std::function<T()> make_;
  mutable std::optional<T> value_;
};

}  // namespace everett::symbols
