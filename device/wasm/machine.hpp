#pragma once

#include "device/wasm/module.hpp"

namespace everett::wasm {

enum class Status : uint8_t { kRunning, kExited, kTrapped };

enum class Trap : uint8_t {
  kNone,
  kUnreachable,
  kMemoryOutOfBounds,
  kTableOutOfBounds,
  kDivideByZero,
  kIntegerOverflow,
  kInvalidConversion,
  kUndefinedElement,
  kUninitializedElement,
  kIndirectCallMismatch,
  kStackExhausted,
  kImport,  // an import refused its call; halt_code() is the embedder's reason
};
const char* describe(Trap trap);

enum class Stop : uint8_t {
  kDepth,       // reached the depth asked for
  kImport,      // the next instruction calls an import: see pending_import()
  kBreakpoint,  // the next instruction has a breakpoint
  kWatch,       // the last instruction wrote to a watched range
  kHalted,      // exited or trapped: see status()
  kNoMemory,    // no room to back the next instruction's write; the state is unchanged
};

// Flat memory reserves its largest size in the arena at once and enables the fast tier. Sparse
// memory takes a block from the arena when it is first written.
enum class Backing : uint8_t { kFlat, kSparse };

struct ImportCall {
  uint32_t function = 0;
  std::span<const Slot> arguments;
};

struct Frame {
  uint32_t function = 0;
  // The next instruction; in a caller, its call; in an interrupted frame, where it will resume.
  CodeOffset pc{};
  bool is_handler = false;  // entered by interrupt()
  std::span<const Slot> locals;
  std::span<const Slot> operands;  // in a caller, without the arguments that it passed
};

// The whole state is a list of byte arrays, laid out the same on every machine. Table N is region
// kFirstTable + N.
enum class Region : uint32_t {
  kControl,
  kFrames,
  kStack,
  kGlobals,
  kSegments,
  kMemory,
  kFirstTable
};

// The unit in which memory is backed and in which changes are tracked.
constexpr uint32_t kBlockSize = 256;

// One running instance of a module. It never calls out: it stops before each call to an import,
// and the embedder answers. A trap is a step too: it leaves the frames as they were before the
// instruction, one depth later.
class Machine {
 public:
  // Enough arena for instantiate() and any run with flat memory. Most of it is never touched.
  static size_t flat_arena_size(const Module& module, const Limits& limits);

  // Creates imported memories and tables itself; an imported global is unlinkable. Runs no code.
  // The module and the arena must outlive the machine.
  LoadError instantiate(const Module& module, const Limits& limits, Backing backing, Arena& arena);

  // Stands at depth 0 before the start function, if any, after which `entry` runs.
  // Precondition: `arguments` fit the entry's type.
  LoadError begin(uint32_t entry, std::span<const Slot> arguments);

  // Runs until `limit` at the latest. A breakpoint on the first instruction is passed over. When
  // several stops coincide, the order is kHalted, kWatch, kBreakpoint, kDepth, kImport.
  Stop run(Depth limit);

  // The import that the next instruction would call: directly, through a table, by a tail call, or
  // as the start or entry function. Valid in every state.
  std::optional<ImportCall> pending_import() const;
  // Each of these is one step. Precondition: pending_import().
  void return_from_import(std::span<const Slot> results);
  void trap_in_import(uint32_t code);
  void exit_in_import(uint32_t code);

  // One step that enters `function` with zeros as arguments, and resumes here when it returns.
  // Traps if the stack is full. Preconditions: running, not in_handler(), and the function is the
  // module's own and returns nothing.
  void interrupt(uint32_t function);
  bool in_handler() const;

  // Both spans must stay valid until replaced. `offsets` is sorted. Setting them costs time in
  // proportion to the old and new sets, and code that they do not touch runs at full speed.
  void set_breakpoints(std::span<const CodeOffset> offsets);
  void set_watches(std::span<const MemoryRange> ranges);

  const Module& module() const;
  Depth depth() const;
  Status status() const;
  Trap trap() const;
  std::optional<uint32_t> halt_code() const;  // set by trap_in_import and exit_in_import
  std::span<const Slot> results() const;      // once the entry has returned
  // No frames remain after the entry returns, or while the start or entry function is an import.
  uint32_t frame_count() const;
  Frame frame(uint32_t index) const;  // 0 is the outermost
  CodeOffset pc() const;              // the innermost frame's; 0 without one
  Slot global(uint32_t index) const;
  std::optional<uint32_t> table_function(uint32_t table, uint32_t index) const;

  uint64_t memory_size() const;  // in bytes
  // False, with nothing done, when out of bounds or (writing) when no block is left.
  bool read_memory(uint64_t address, std::span<uint8_t> out) const;
  bool write_memory(uint64_t address, Bytes bytes);
  // Backs the range so that a later write cannot fail. Not a change of state.
  bool reserve_memory(uint64_t address, uint64_t length);
  size_t backed_bytes() const;

  // Capturing. A block is "changed" if it may have been written since forget_changes(), or since
  // instantiate(); restoring counts as writing. Small regions may always report every block.
  uint32_t region_count() const;
  uint64_t region_size(Region region) const;
  void read_region(Region region, uint64_t offset, std::span<uint8_t> out) const;
  std::optional<uint32_t> next_changed_block(Region region, uint32_t first_block) const;
  uint64_t changed_bytes() const;  // over all regions, in whole blocks for memory
  void forget_changes();

  // Restoring: any resizes and writes, then finish_restore() before anything else. A region grows
  // with zeros. Sparse blocks that end up all zero are given back. Each returns false for input
  // that no state of this module has, or when no block is left; the machine must then be restored
  // again before it runs, but is never unsafe.
  bool resize_region(Region region, uint64_t size);
  bool write_region(Region region, uint64_t offset, Bytes bytes);
  bool finish_restore();

  // A hash of every region. Its cost follows the memory written since the last call.
  uint64_t digest();
};

}  // namespace everett::wasm
