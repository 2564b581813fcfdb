// The operations that go on to the next one.

#include <cstring>

#include "device/wasm/fast/handlers.hpp"

namespace everett::wasm::fast {
namespace {

template <class T>
[[gnu::always_inline]] inline void write_result(T value, Slot& slot, uint64_t& integer,
                                                float& single, double& wide) {
  slot = to_slot(value);
  if constexpr (std::is_same_v<T, float>) {
    single = value;
  } else if constexpr (std::is_same_v<T, double>) {
    wide = value;
  } else {
    integer = value;
  }
}
#define EVERETT_FINISH_WITH(value)                               \
  write_result(value, frame[op->result], integer, single, wide); \
  EVERETT_GO_TO(op + 1)

template <Source first, Source second, Opcode opcode>
void calculate(EVERETT_HANDLER_PARAMETERS) {
  using T = OperandOf<opcode>;
  const T a = EVERETT_READ(T, first, first);
  const T b = EVERETT_READ(T, second, second);
  if (numeric::trap_of<opcode>(a, b) != Trap::kNone) [[unlikely]]
    EVERETT_CONTINUE_IN(leave);
  EVERETT_FINISH_WITH(numeric::compute<opcode>(a, b));
}

template <Source source>
[[gnu::always_inline]] inline uint64_t address_of(const Op* op, const Slot* frame,
                                                  uint64_t integer) {
  const uint32_t base = source == Source::kConstant
                            ? op->first
                            : read_operand<uint32_t, source>(op, op->first, frame, integer, 0, 0);
  return uint64_t{base} + op->third;
}

template <Opcode opcode, Source source>
void load(EVERETT_HANDLER_PARAMETERS) {
  constexpr unsigned kSize = 1U << access_size_log2(opcode);
  const uint64_t address = address_of<source>(op, frame, integer);
  if (address + kSize > context.memory_size) [[unlikely]]
    EVERETT_CONTINUE_IN(leave);
  std::conditional_t<
      kSize == 1, uint8_t,
      std::conditional_t<kSize == 2, uint16_t, std::conditional_t<kSize == 4, uint32_t, Slot>>>
      bytes;
  std::memcpy(&bytes, memory + address, kSize);
  EVERETT_FINISH_WITH(from_slot<ResultOf<opcode>>(extend_loaded(opcode, bytes)));
}

bool can_write(const Context& context, uint64_t address, uint64_t length) {
  return context.memory->contains(address, length) && !context.memory->is_watched(address, length);
}

[[gnu::noinline]] void store_with_bookkeeping(EVERETT_HANDLER_PARAMETERS) {
  if (!can_write(context, context.store_address, context.store_size)) EVERETT_CONTINUE_IN(leave);
  context.memory->store(context.store_address, context.store_size, context.store_value);
  EVERETT_GO_TO(op + 1);
}

template <class T, unsigned size, Source address_source, Source value_source>
void store(EVERETT_HANDLER_PARAMETERS) {
  const uint64_t address = address_of<address_source>(op, frame, integer);
  const T value = EVERETT_READ(T, value_source, second);
  const uint8_t* writable = memory - Memory::kWritableMapSize;
  if (writable[address / kBlockSize] == 0 || address % kBlockSize > kBlockSize - size)
      [[unlikely]] {
    context.store_size = size;
    context.store_address = address;
    context.store_value = to_slot(value);
    EVERETT_CONTINUE_IN(store_with_bookkeeping);
  }
  std::memcpy(memory + address, &value, size);
  EVERETT_GO_TO(op + 1);
}

// Leaves the registers alone, so that it can come between a result and its use.
template <Source source>
void move(EVERETT_HANDLER_PARAMETERS) {
  frame[op->result] = EVERETT_READ(Slot, source, first);
  EVERETT_GO_TO(op + 1);
}

template <Source source>
void select(EVERETT_HANDLER_PARAMETERS) {
  // A mask, since compilers choose select for conditions that are hard to predict.
  const Slot mask = EVERETT_READ(uint32_t, source, third) != 0 ? UINT64_MAX : 0;
  EVERETT_FINISH_WITH((frame[op->first] & mask) | (frame[op->second] & ~mask));
}

template <Source source>
void set_global(EVERETT_HANDLER_PARAMETERS) {
  context.globals[op->third] = EVERETT_READ(Slot, source, first);
  EVERETT_GO_TO(op + 1);
}

using SourceHandlers = std::array<Handler, 3>;

template <Opcode opcode, Source address>
constexpr SourceHandlers stores_from() {
  using T = Native<opcode_info(opcode).second>;
  constexpr unsigned kSize = 1U << access_size_log2(opcode);
  return {store<T, kSize, address, Source::kSlot>, store<T, kSize, address, Source::kRegister>,
          store<T, kSize, address, Source::kConstant>};
}

Handler pick(const SourceHandlers& handlers, Source source) {
  return handlers[static_cast<unsigned>(source)];
}

}  // namespace

Handler unary_handler(Opcode opcode, Source operand) {
  static constexpr auto kHandlers = [] {
    std::array<std::array<Handler, 2>, kOpcodeIndexCount> table{};
#define EVERETT_ROW(name, ...)                                      \
  table[opcode_index(Opcode::k##name)] = {                          \
      calculate<Source::kSlot, Source::kConstant, Opcode::k##name>, \
      calculate<Source::kRegister, Source::kConstant, Opcode::k##name>};
    EVERETT_UNARY_OPCODES(EVERETT_ROW)
#undef EVERETT_ROW
    return table;
  }();
  return kHandlers[opcode_index(opcode)][static_cast<unsigned>(operand)];
}

Handler binary_handler(Opcode opcode, Source first, Source second) {
  static constexpr auto kHandlers = [] {
    std::array<PairHandlers, kOpcodeIndexCount> table{};
#define EVERETT_ROW(name, ...) \
  table[opcode_index(Opcode::k##name)] = EVERETT_PAIR_HANDLERS(calculate, Opcode::k##name);
    EVERETT_BINARY_OPCODES(EVERETT_ROW)
#undef EVERETT_ROW
    return table;
  }();
  return kHandlers[opcode_index(opcode)][pair_index(first, second)];
}

Handler load_handler(Opcode opcode, Source address) {
#define EVERETT_ROW(name, ...)                                                     \
  {load<Opcode::k##name, Source::kSlot>, load<Opcode::k##name, Source::kRegister>, \
   load<Opcode::k##name, Source::kConstant>},
  static constexpr SourceHandlers kHandlers[] = {EVERETT_LOAD_OPCODES(EVERETT_ROW)};
#undef EVERETT_ROW
  return pick(kHandlers[opcode_index(opcode) - opcode_index(Opcode::kI32Load)], address);
}

Handler store_handler(Opcode opcode, Source address, Source value) {
#define EVERETT_ROW(name, ...)                        \
  {stores_from<Opcode::k##name, Source::kSlot>(),     \
   stores_from<Opcode::k##name, Source::kRegister>(), \
   stores_from<Opcode::k##name, Source::kConstant>()},
  static constexpr SourceHandlers kHandlers[][3] = {EVERETT_STORE_OPCODES(EVERETT_ROW)};
#undef EVERETT_ROW
  const auto& row = kHandlers[opcode_index(opcode) - opcode_index(Opcode::kI32Store)];
  return pick(row[static_cast<unsigned>(address)], value);
}

Handler move_handler(Source value) {
  return pick({move<Source::kSlot>, move<Source::kRegister>, move<Source::kConstant>}, value);
}

Handler select_handler(Source condition) {
  return pick({select<Source::kSlot>, select<Source::kRegister>, select<Source::kConstant>},
              condition);
}

Handler set_global_handler(Source value) {
  return pick(
      {set_global<Source::kSlot>, set_global<Source::kRegister>, set_global<Source::kConstant>},
      value);
}

void get_global(EVERETT_HANDLER_PARAMETERS) { EVERETT_FINISH_WITH(context.globals[op->third]); }

void get_memory_size(EVERETT_HANDLER_PARAMETERS) {
  EVERETT_FINISH_WITH(context.memory_size / kPageSize);
}

void fill_memory(EVERETT_HANDLER_PARAMETERS) {
  const auto address = static_cast<uint32_t>(frame[op->first]);
  const auto length = static_cast<uint32_t>(frame[op->third]);
  if (!can_write(context, address, length)) EVERETT_CONTINUE_IN(leave);
  context.memory->fill(address, frame[op->second], length);
  EVERETT_GO_TO(op + 1);
}

void copy_memory(EVERETT_HANDLER_PARAMETERS) {
  const auto address = static_cast<uint32_t>(frame[op->first]);
  const auto source = static_cast<uint32_t>(frame[op->second]);
  const auto length = static_cast<uint32_t>(frame[op->third]);
  if (!can_write(context, address, length) || !context.memory->contains(source, length)) {
    EVERETT_CONTINUE_IN(leave);
  }
  context.memory->copy(address, source, length);
  EVERETT_GO_TO(op + 1);
}

#undef EVERETT_FINISH_WITH

}  // namespace everett::wasm::fast
