#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/environment/scanner.hpp"

namespace everett::environment {

// A value in a board file, with its place. Each accessor fails there if the value is of another
// kind.
struct TomlValue {
  enum class Kind : uint8_t { kTable, kList, kText, kNumber, kFlag, kDate };

  Kind kind = Kind::kTable;
  std::string key;  // a list's items have the list's
  Origin key_origin;
  Origin origin;
  Origin text_origin;               // of a text's first character
  std::string content;              // a text; a number or a flag, spelled out
  std::vector<TomlValue> children;  // in the file's order

  // Throws if it is not TOML.
  static TomlValue parse(std::string_view text, const std::string& path);

  const std::vector<TomlValue>& entries() const;
  void allow_only(const std::vector<std::string>& keys) const;
  const TomlValue* find(std::string_view name) const;
  const TomlValue& require(std::string_view name, std::string_view example) const;

  const std::vector<TomlValue>& list() const;
  const std::string& text() const;
  bool flag() const;
  io::Value number(wasm::ValueType type) const;
  io::Value number_in(io::Range range) const;
  // "A..B", a set as in rules, or [A, B].
  ValueSet values(wasm::ValueType type) const;

 private:
  void expect(Kind wanted, std::string_view what) const;
};

}  // namespace everett::environment
