#include <algorithm>

#include "device/wasm/instruction.hpp"
#include "device/wasm/machine.hpp"
#include "device/wasm/numeric.hpp"
#include "device/wasm/reader.hpp"
#ifdef EVERETT_FAST_TIER
#include "device/wasm/fast/fast_tier.hpp"
#endif

namespace everett::wasm {
namespace {

constexpr LoadError kNoRoomForInstance{LoadError::Kind::kNoMemory,
                                       "not enough memory to start the program"};

uint32_t most_pages(const Module& module, const Limits& limits) {
  const std::optional<SizeRange>& pages = module.memory();
  return pages ? std::min({pages->maximum, limits.memory_pages, limits::kMemoryPages}) : 0;
}

uint32_t most_elements(const TableType& table, const Limits& limits) {
  return std::min({table.size.maximum, limits.table_elements, limits::kTableElements});
}

size_t segment_count(const Module& module) {
  return module.element_segments().size() + module.data_segments().size();
}

size_t scratch_slots(const Module& module) { return module.scratch_size() / sizeof(Slot) + 1; }

// Both are primes, so that evenly spaced calls do not share an entry.
size_t site_count(Backing backing) { return backing == Backing::kFlat ? 65'521 : 7; }

// Precondition: the add, sub or mul of an extended constant expression.
Slot combine_constants(Opcode opcode, Slot a, Slot b) {
  const bool is_narrow = opcode <= Opcode::kI32Mul;
  Slot result = numeric::compute<Opcode::kI64Mul>(a, b);
  if (opcode == Opcode::kI32Add || opcode == Opcode::kI64Add) {
    result = numeric::compute<Opcode::kI64Add>(a, b);
  } else if (opcode == Opcode::kI32Sub || opcode == Opcode::kI64Sub) {
    result = numeric::compute<Opcode::kI64Sub>(a, b);
  }
  return is_narrow ? static_cast<uint32_t>(result) : result;
}

}  // namespace

size_t Machine::flat_arena_size(const Module& module, const Limits& limits) {
  constexpr size_t kPadding = 1024;
  size_t size = kPadding + Memory::flat_arena_size(most_pages(module, limits)) +
                site_count(Backing::kFlat) * sizeof(Site) + segment_count(module) +
                limits.call_depth * sizeof(Activation) +
                (scratch_slots(module) + limits.stack_slots + module.global_count()) * sizeof(Slot);
  for (const TableType& table : module.tables()) {
    size += sizeof(Table) + most_elements(table, limits) * sizeof(uint32_t);
  }
#ifdef EVERETT_FAST_TIER
  size += FastTier::arena_size(module, limits);
#endif
  return size;
}

LoadError Machine::allocate(const Module& module, const Limits& limits, Backing backing,
                            Arena& arena) {
  *this = {};
  module_ = &module;
  limits_ = limits;
  arena_ = &arena;
  const uint32_t pages = module.memory().value_or(SizeRange{}).minimum;
  if (pages > limits.memory_pages) {
    return {LoadError::Kind::kLimit, "the memory starts larger than the device allows"};
  }
  globals_ = arena.allocate<Slot>(module.global_count());
  tables_ = arena.allocate<Table>(module.table_count());
  auto* dropped = arena.allocate<uint8_t>(segment_count(module));
  Slot* scratch = arena.allocate<Slot>(scratch_slots(module));
  Site* sites = arena.allocate<Site>(site_count(backing));
  frames_ = arena.allocate<Activation>(limits.call_depth);
  stack_ = arena.allocate<Slot>(limits.stack_slots);
  if (globals_ == nullptr || tables_ == nullptr || dropped == nullptr || scratch == nullptr ||
      sites == nullptr || frames_ == nullptr || stack_ == nullptr) {
    return kNoRoomForInstance;
  }
  sites_ = {sites, site_count(backing)};
  dropped_ = {dropped, segment_count(module)};
  scratch_ = {reinterpret_cast<uint8_t*>(scratch), scratch_slots(module) * sizeof(Slot)};

  for (uint32_t i = 0; i < module.table_count(); ++i) {
    Table& table = tables_[i];
    table.size = module.tables()[i].size.minimum;
    table.maximum = most_elements(module.tables()[i], limits);
    if (table.size > table.maximum) {
      return {LoadError::Kind::kLimit, "a table starts larger than the device allows"};
    }
    table.capacity = backing == Backing::kFlat ? table.maximum : table.size;
    table.elements = arena.allocate<uint32_t>(table.capacity);
    if (table.elements == nullptr) return kNoRoomForInstance;
    table.touch();
  }
  if (!memory_.create(most_pages(module, limits), backing, arena) || !memory_.resize(pages)) {
    return kNoRoomForInstance;
  }
#ifdef EVERETT_FAST_TIER
  if (backing == Backing::kFlat) {
    fast_ = FastTier::create(module, limits, arena);
    if (fast_ == nullptr) return kNoRoomForInstance;
  }
#endif
  return {};
}

Slot Machine::evaluate_constant(Reader& reader) {
  Slot* sp = reinterpret_cast<Slot*>(scratch_.data());
  for (;;) {
    const Instruction instruction = read_instruction(reader);
    const auto opcode = static_cast<Opcode>(instruction.opcode);
    if (opcode == Opcode::kEnd) return sp[-1];
    if (opcode_info(opcode).group == OpcodeGroup::kBinary) {
      --sp;
      sp[-1] = combine_constants(opcode, sp[-1], sp[0]);
    } else if (opcode == Opcode::kGlobalGet) {
      *sp++ = globals_[instruction.first];
    } else if (opcode == Opcode::kRefFunc) {
      *sp++ = instruction.first + 1;
    } else {
      *sp++ = opcode == Opcode::kRefNull ? 0 : instruction.first;
    }
  }
}

Slot Machine::evaluate_constant_at(uint32_t file_offset) {
  Reader reader(module_->binary(), file_offset);
  return evaluate_constant(reader);
}

LoadError Machine::initialize() {
  for (uint32_t i = 0; i < module_->global_count(); ++i) {
    const uint32_t initializer = module_->globals()[i].initializer;
    if (initializer != 0) globals_[i] = evaluate_constant_at(initializer);
  }
  uint8_t* dropped = dropped_.data();
  for (const Segment& segment : module_->element_segments()) {
    *dropped++ = segment.mode != Segment::Mode::kPassive ? 1 : 0;
    if (segment.mode == Segment::Mode::kActive &&
        !copy_elements(segment, 0, segment.length, tables_[segment.table],
                       evaluate_constant_at(segment.destination))) {
      return {LoadError::Kind::kTrap, describe(Trap::kTableOutOfBounds), segment.destination};
    }
  }
  for (const Segment& segment : module_->data_segments()) {
    *dropped++ = segment.mode != Segment::Mode::kPassive ? 1 : 0;
    if (segment.mode != Segment::Mode::kActive) continue;
    const auto address = static_cast<uint32_t>(evaluate_constant_at(segment.destination));
    if (!memory_.contains(address, segment.length)) {
      return {LoadError::Kind::kTrap, describe(Trap::kMemoryOutOfBounds), segment.destination};
    }
    if (!memory_.write(address, module_->binary().subspan(segment.contents, segment.length))) {
      return kNoRoomForInstance;
    }
  }
  return {};
}

LoadError Machine::instantiate(const Module& module, const Limits& limits, Backing backing,
                               Arena& arena) {
  if (module.global_count() != 0 && module.globals()[0].initializer == 0) {
    return {LoadError::Kind::kUnlinkable, "imports a global, which nothing provides"};
  }
  const LoadError error = allocate(module, limits, backing, arena);
  return error ? error : initialize();
}

}  // namespace everett::wasm
