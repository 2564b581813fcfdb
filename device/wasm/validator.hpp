#pragma once

#include "device/wasm/instruction.hpp"
#include "device/wasm/opcode_info.hpp"
#include "device/wasm/reader.hpp"

namespace everett::wasm {

constexpr const char* kNoRoomForModule = "not enough memory to load the module";

// Type-checks code, and builds the side table on the way. Errors go to the reader. The scratch
// holds the types of locals and operands at its start, and the open blocks at its end.
class Validator {
 public:
  Validator(const Module& module, Reader& reader, std::span<uint8_t> scratch);

  void record_branches(std::span<Branch> room) { branches_ = room, recording_ = true; }
  // Checks the body at the reader's position, and fills in `function`.
  void check_function(uint32_t index, Function& function);
  // Returns the function that the expression refers to, if any.
  std::optional<uint32_t> check_constant(ValueType type, uint32_t visible_globals);
  // Goes through a valid function again. False unless an instruction starts at `offset`.
  bool advance_to(uint32_t index, CodeOffset offset);

  std::span<const ValueType> operands() const { return {types_ + local_count_, height_}; }
  // False in dead code, where the stack has no definite height.
  bool is_live() const;
  uint32_t branch_count() const { return branch_count_; }
  uint32_t max_operands() const { return max_operands_; }
  size_t scratch_needed() const;
  // Zeroes what was used of the scratch, and moves `kept` to its start.
  void clear_scratch(std::span<const ValueType> kept = {});

 private:
  static constexpr ValueType kAny{0};
  static constexpr uint32_t kNoBranch = UINT32_MAX;

  struct Block {
    int32_t type;     // as in Instruction
    uint32_t start;   // a loop's first instruction; the side table entry of an if
    uint32_t branch;  // a loop's first entry; else the latest of those that await the end
    uint16_t height;  // of the operands beneath it
    uint8_t opcode;   // kEnd for the function itself
    bool unreachable;
  };

  Block& block(uint32_t label) const { return *(blocks_end_ - block_count_ + label); }
  bool has_room(size_t types, size_t blocks);
  void read_locals(uint32_t function);
  FunctionType signature(const Block& block) const;

  void push(ValueType type);
  void push(std::span<const ValueType> types);
  ValueType pop(ValueType expected = kAny);
  void pop(std::span<const ValueType> types);
  void pop_integers(unsigned count);
  void mark_unreachable();

  void open_block(Opcode opcode, int64_t type);
  void finish_arm();
  void check_else();
  void check_end();
  uint32_t add_branch(const Branch& branch);
  void land(uint32_t branches, uint32_t target);
  size_t check_branch(uint32_t label, bool retype);
  void check_branch_table(const Instruction& instruction);
  void check_call(const Instruction& instruction);

  void check(const Instruction& instruction);
  void check_simple(const OpcodeInfo& info);
  void check_select(const Instruction& instruction);
  void check_variable(Opcode opcode, uint32_t index);
  void check_bulk(Opcode opcode, uint32_t first, uint32_t second);
  void require_memory();
  ValueType table_element(uint32_t table);

  const Module& module_;
  Reader& reader_;
  ValueType* types_;
  Block* blocks_end_;
  size_t room_;
  uint32_t local_count_ = 0;
  uint32_t height_ = 0;
  uint32_t block_count_ = 0;
  uint32_t max_operands_ = 0;
  size_t most_types_ = 0;
  size_t most_blocks_ = 0;
  std::span<Branch> branches_;
  uint32_t branch_count_ = 0;
  bool recording_ = false;
};

}  // namespace everett::wasm
