#pragma once

#include <optional>
#include <string_view>

#include "device/wasm/arena.hpp"
#include "device/wasm/types.hpp"

namespace everett::wasm {

enum class ExternKind : uint8_t { kFunction, kTable, kMemory, kGlobal };

struct Import {
  std::string_view module;
  std::string_view name;
  ExternKind kind = ExternKind::kFunction;
  uint32_t index = 0;  // in the index space of its kind
};

struct Export {
  std::string_view name;
  ExternKind kind = ExternKind::kFunction;
  uint32_t index = 0;
};

struct LoadError {
  enum class Kind : uint8_t {
    kNone,
    kMalformed,
    kInvalid,
    kUnsupported,  // a proposal that this VM lacks; the message names it
    kUnlinkable,
    kTrap,      // a segment did not fit
    kLimit,     // the module asks for more than the limits allow
    kNoMemory,  // the arena is full
  };
  Kind kind = Kind::kNone;
  const char* message = "";
  uint32_t file_offset = 0;
  explicit operator bool() const { return kind != Kind::kNone; }
};

struct CodeRange {
  CodeOffset begin{};  // the first instruction, after the local declarations
  CodeOffset end{};    // just past the final `end`
};

// A decoded, validated module. Immutable, so machines on any thread can share one.
class Module {
 public:
  // `binary` and the arena's memory must outlive the module.
  LoadError load(Bytes binary, Arena& arena);

  std::span<const Import> imports() const;
  std::span<const Export> exports() const;
  std::optional<uint32_t> start_function() const;

  // Function indices count the imported functions first.
  uint32_t function_count() const;
  uint32_t imported_function_count() const;
  FunctionType type(uint32_t type_index) const;
  FunctionType function_type(uint32_t function) const;
  uint32_t local_count(uint32_t function) const;  // with the parameters
  ValueType local_type(uint32_t function, uint32_t local) const;
  CodeRange function_code(uint32_t function) const;
  std::optional<uint32_t> function_at(CodeOffset offset) const;

  uint32_t global_count() const;
  ValueType global_type(uint32_t global) const;
  uint32_t table_count() const;

  Bytes code() const;  // the code section's contents, which a CodeOffset indexes
  uint32_t code_file_offset() const;
};

}  // namespace everett::wasm
