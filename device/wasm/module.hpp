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

// A memory's size in pages, or a table's in elements.
struct SizeRange {
  uint32_t minimum = 0;
  uint32_t maximum = UINT32_MAX;
  bool has_maximum = false;
};

struct TableType {
  SizeRange size;
  ValueType element = ValueType::kFuncRef;
};

struct Global {
  uint32_t initializer = 0;  // its expression's file offset; 0 if imported
  ValueType type = ValueType::kI32;
  bool is_mutable = false;
};

struct Function {
  uint32_t type : 31;
  uint32_t is_declared : 1;  // named outside the code, so ref.func may take it
  uint32_t begin;
  uint32_t end;
  uint32_t first_branch;
  uint16_t local_count;
  uint16_t max_operands;
};

// The side table has one of these for each if, else, br, br_if and br_table label, in code order.
// An interpreter moves through it in step with the code, so a branch needs no search.
struct Branch {
  static constexpr uint32_t kReturn = 0;  // the target of a branch out of the function
  uint32_t target;
  uint32_t next_branch;  // the first entry at or after the target
  uint16_t keep;         // values that the branch carries
  uint16_t drop;         // values beneath them that it discards
};

// A data or element segment. Positions are file offsets.
struct Segment {
  enum class Mode : uint8_t { kActive, kPassive, kDeclared };
  uint32_t destination;  // the expression that places an active segment
  uint32_t contents;
  uint32_t length;  // in bytes or elements
  uint8_t table;
  Mode mode;
  ValueType element;
  bool has_expressions;  // rather than function indices
};

// A decoded, validated module. Immutable, so machines on any thread can share one.
class Module {
 public:
  // Enough arena to load any module of this size. Most of it is never touched.
  static constexpr size_t arena_size(size_t binary_size) { return 96 * binary_size + (1U << 20); }

  // `binary` and the arena's memory must outlive the module.
  LoadError load(Bytes binary, Arena& arena);

  std::span<const Import> imports() const { return imports_; }
  std::span<const Export> exports() const { return exports_; }
  std::optional<uint32_t> start_function() const { return start_; }

  // Function indices count the imported functions first.
  uint32_t function_count() const { return functions_.size(); }
  uint32_t imported_function_count() const { return imported_functions_; }
  uint32_t type_count() const { return types_.size(); }
  FunctionType type(uint32_t type_index) const { return types_[type_index]; }
  FunctionType function_type(uint32_t function) const { return types_[functions_[function].type]; }
  bool same_type(uint32_t first_index, uint32_t second_index) const;
  // With the parameters.
  uint32_t local_count(uint32_t function) const { return functions_[function].local_count; }
  ValueType local_type(uint32_t function, uint32_t local) const;
  CodeRange function_code(uint32_t function) const {
    return {CodeOffset{functions_[function].begin}, CodeOffset{functions_[function].end}};
  }
  // The function whose body, with its size and local declarations, holds `offset`.
  std::optional<uint32_t> function_at(CodeOffset offset) const;

  uint32_t global_count() const { return globals_.size(); }
  ValueType global_type(uint32_t global) const { return globals_[global].type; }
  uint32_t table_count() const { return tables_.size(); }

  Bytes binary() const { return binary_; }
  // The code section's contents, which a CodeOffset indexes.
  Bytes code() const { return code_; }
  uint32_t code_file_offset() const { return code_.empty() ? 0 : code_.data() - binary_.data(); }

  std::span<const Function> functions() const { return functions_; }
  std::span<const Global> globals() const { return globals_; }
  std::span<const TableType> tables() const { return tables_; }
  const std::optional<SizeRange>& memory() const { return memory_; }
  std::span<const Segment> element_segments() const { return elements_; }
  std::span<const Segment> data_segments() const { return data_; }
  std::span<const Branch> branches() const { return branches_; }
  bool has_data_count() const { return has_data_count_; }
  // Where a function's local declarations start in code().
  uint32_t declarations_offset(uint32_t function) const;
  // Enough to validate any one of its functions again.
  size_t scratch_size() const { return scratch_size_; }

 private:
  friend class Decoder;

  Bytes binary_;
  Bytes code_;
  std::span<FunctionType> types_;
  std::span<Import> imports_;
  std::span<Export> exports_;
  std::span<Function> functions_;
  std::span<TableType> tables_;
  std::span<Global> globals_;
  std::span<Segment> elements_;
  std::span<Segment> data_;
  std::span<Branch> branches_;
  std::optional<SizeRange> memory_;
  std::optional<uint32_t> start_;
  uint32_t imported_functions_ = 0;
  size_t scratch_size_ = 0;
  bool has_data_count_ = false;
};

bool same_values(std::span<const ValueType> first, std::span<const ValueType> second);

}  // namespace everett::wasm
