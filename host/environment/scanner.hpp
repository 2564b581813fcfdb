#pragma once

#include <string>
#include <string_view>

#include "host/environment/value_set.hpp"

namespace everett::environment {

// Where a piece of text starts. Text that was typed has no file, and its errors no place.
struct Origin {
  std::string file;
  size_t line = 1;
  size_t column = 1;

  [[noreturn]] void fail(std::string_view cause) const;
};

// Reads one line of the rule language. Every call passes over white space first.
class Scanner {
 public:
  // `text` must outlive the scanner.
  Scanner(std::string_view text, Origin origin) : text_(text), origin_(std::move(origin)) {}

  static bool is_name(std::string_view text);

  const Origin& origin() const { return origin_; }
  size_t position();
  bool at_end() { return position() == text_.size(); }
  bool at_number();
  bool accept(std::string_view symbol);
  bool accept_word(std::string_view word);
  void expect(std::string_view symbol);
  void expect_end();
  // Empty if no name comes next.
  std::string_view name();

  std::string_view number_text();
  io::Value value(wasm::ValueType type);
  // Values and ranges with commas between, in braces or not.
  ValueSet value_set(wasm::ValueType type);

  [[noreturn]] void fail_at(size_t position, std::string_view cause) const;
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  std::string_view peek_name();

  std::string_view text_;
  Origin origin_;
  size_t position_ = 0;
};

}  // namespace everett::environment
