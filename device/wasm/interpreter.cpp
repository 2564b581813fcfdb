// The in-place interpreter: it runs the module's own bytes, with the side table for branches.

#include "device/wasm/instruction.hpp"
#include "device/wasm/machine.hpp"
#include "device/wasm/numeric.hpp"
#include "device/wasm/valid_code.hpp"

namespace everett::wasm {

// Runs within one frame, whose position it holds in registers. An instruction that does not
// complete changes nothing.
class Interpreter {
 public:
  enum class Result : uint8_t {
    kNext,
    kYield,  // completed, and the machine should look at where it is
    kTrap,
    kNoMemory,
    kCall,
    kReturn,
    kBulk,
  };

  explicit Interpreter(Machine& machine)
      : machine_(machine),
        code_(machine.module_->code().data()),
        branches_(machine.module_->branches().data()),
        end_(code_ + machine.module_->functions()[machine.top().function].end),
        pc_(code_ + machine.top().pc),
        branch_(branches_ + machine.top().branch),
        locals_(machine.stack_ + machine.top().base),
        sp_(machine.stack_ + machine.stack_size_) {}

  [[gnu::always_inline]] Result run(uint32_t steps) {
    Result result = Result::kNext;
    uint32_t left = steps;
    const uint8_t* start = nullptr;
    do {
      start = pc_;
      result = step();
    } while (result == Result::kNext && --left != 0);
    if (result == Result::kYield) --left;
    if (result > Result::kYield) pc_ = start;
    machine_.control_.depth += steps - left;
    machine_.top().pc = pc_ - code_;
    machine_.top().branch = branch_ - branches_;
    machine_.stack_size_ = sp_ - machine_.stack_;
    return result;
  }

  Trap trap() const { return trap_; }

 private:
  [[gnu::always_inline]] uint32_t index() { return take_index(pc_); }

  template <class T>
  [[gnu::always_inline]] T signed_integer() {
    T value = 0;
    unsigned shift = 0;
    do {
      value |= static_cast<T>(*pc_ & 0x7f) << shift;
      shift += 7;
    } while (*pc_++ >= 0x80);
    if (shift < numeric::kWidth<T> && (pc_[-1] & 0x40) != 0) value |= ~T{0} << shift;
    return value;
  }

  [[gnu::always_inline]] Slot little_endian(unsigned size) {
    Slot value = 0;
    for (unsigned i = size; i-- > 0;) value = value << 8 | pc_[i];
    pc_ += size;
    return value;
  }

  [[gnu::always_inline]] uint32_t top_i32() const { return static_cast<uint32_t>(sp_[-1]); }

  [[gnu::always_inline]] Result push(Slot value) {
    *sp_++ = value;
    return Result::kNext;
  }

  [[gnu::always_inline]] Result fail(Trap trap) {
    trap_ = trap;
    return Result::kTrap;
  }

  [[gnu::always_inline]] Result jump(const Branch& branch, unsigned conditions) {
    if (branch.target == Branch::kReturn) return Result::kReturn;
    sp_ -= conditions;
    if (branch.drop != 0) {
      for (Slot* kept = sp_ - branch.keep; kept != sp_; ++kept) *(kept - branch.drop) = *kept;
      sp_ -= branch.drop;
    }
    [[maybe_unused]] const uint8_t* from = pc_;
    pc_ = code_ + branch.target;
    branch_ = branches_ + branch.next_branch;
#ifdef EVERETT_FAST_TIER
    if (pc_ < from && machine_.fast_ != nullptr) return Result::kYield;
#endif
    return Result::kNext;
  }

  [[gnu::always_inline]] Result jump_if(bool taken) {
    if (taken) return jump(*branch_, 1);
    skip_integer(pc_);
    --sp_;
    ++branch_;
    return Result::kNext;
  }

  [[gnu::always_inline]] Result access_memory(Opcode opcode) {
    const bool is_store = opcode >= Opcode::kI32Store;
    const unsigned size = 1U << access_size_log2(opcode);
    skip_integer(pc_);
    const uint64_t address = uint64_t{static_cast<uint32_t>(sp_[is_store ? -2 : -1])} + index();
    Memory& memory = machine_.memory_;
    if (address + size > memory.size()) return fail(Trap::kMemoryOutOfBounds);
    if (!is_store) {
      sp_[-1] = extend_loaded(opcode, memory.load(address, size));
      return Result::kNext;
    }
    if (!memory.store(address, size, sp_[-1])) return Result::kNoMemory;
    sp_ -= 2;
    return memory.watch_hit() ? Result::kYield : Result::kNext;
  }

  template <Opcode opcode, int arity>
  [[gnu::always_inline]] Result calculate() {
    const auto a = from_slot<OperandOf<opcode>>(sp_[-arity]);
    const auto b = from_slot<OperandOf<opcode>>(sp_[-1]);
    const Trap trap = numeric::trap_of<opcode>(a, b);
    if (trap != Trap::kNone) return fail(trap);
    sp_[-arity] = to_slot(numeric::compute<opcode>(a, b));
    sp_ -= arity - 1;
    return Result::kNext;
  }

  [[gnu::always_inline]] Result step() {
    unsigned code = *pc_++;
    if (code == kOpcodePrefix) [[unlikely]]
      code = kPlainOpcodeCount + index();
    switch (code) {
#define EVERETT_CASE(name, ...) case opcode_index(Opcode::k##name):
#define EVERETT_UNARY(name, ...) EVERETT_CASE(name) return calculate<Opcode::k##name, 1>();
#define EVERETT_BINARY(name, ...) EVERETT_CASE(name) return calculate<Opcode::k##name, 2>();
      // clang-format off
      EVERETT_UNARY_OPCODES(EVERETT_UNARY)
      EVERETT_BINARY_OPCODES(EVERETT_BINARY)
      EVERETT_LOAD_OPCODES(EVERETT_CASE)
      EVERETT_STORE_OPCODES(EVERETT_CASE)
        return access_memory(static_cast<Opcode>(code));
      EVERETT_CASE(Unreachable)
        return fail(Trap::kUnreachable);
      EVERETT_CASE(Block)
      EVERETT_CASE(Loop)
        skip_integer(pc_);
        return Result::kNext;
      EVERETT_CASE(Nop)
        return Result::kNext;
      EVERETT_CASE(End)
        return pc_ == end_ ? Result::kReturn : Result::kNext;
      EVERETT_CASE(If)
        return jump_if(top_i32() == 0);
      EVERETT_CASE(BrIf)
        return jump_if(top_i32() != 0);
      EVERETT_CASE(Else)
      EVERETT_CASE(Br)
        return jump(*branch_, 0);
      EVERETT_CASE(BrTable) {
        const uint32_t labels = index();
        return jump(branch_[top_i32() < labels ? top_i32() : labels], 1);
      }
      EVERETT_CASE(Return)
        return Result::kReturn;
      EVERETT_CASE(Call)
      EVERETT_CASE(CallIndirect)
      EVERETT_CASE(ReturnCall)
      EVERETT_CASE(ReturnCallIndirect)
        return Result::kCall;
      EVERETT_CASE(Drop)
        --sp_;
        return Result::kNext;
      EVERETT_CASE(SelectTyped)
        skip_integer(pc_);
        ++pc_;
        [[fallthrough]];
      EVERETT_CASE(Select)
        if (top_i32() == 0) sp_[-3] = sp_[-2];
        sp_ -= 2;
        return Result::kNext;
      EVERETT_CASE(LocalGet)
        return push(locals_[index()]);
      EVERETT_CASE(LocalSet)
        locals_[index()] = *--sp_;
        return Result::kNext;
      EVERETT_CASE(LocalTee)
        locals_[index()] = sp_[-1];
        return Result::kNext;
      EVERETT_CASE(GlobalGet)
        return push(machine_.globals_[index()]);
      EVERETT_CASE(GlobalSet)
        machine_.globals_[index()] = *--sp_;
        return Result::kNext;
      EVERETT_CASE(MemorySize)
        ++pc_;
        return push(machine_.memory_.pages());
      EVERETT_CASE(I32Const)
        return push(signed_integer<uint32_t>());
      EVERETT_CASE(I64Const)
        return push(signed_integer<uint64_t>());
      EVERETT_CASE(F32Const)
        return push(little_endian(4));
      EVERETT_CASE(F64Const)
        return push(little_endian(8));
      EVERETT_CASE(RefNull)
        ++pc_;
        return push(0);
      EVERETT_CASE(RefIsNull)
        return calculate<Opcode::kI64Eqz, 1>();
      EVERETT_CASE(RefFunc)
        return push(index() + 1);
      default:
        return Result::kBulk;
        // clang-format on
#undef EVERETT_CASE
#undef EVERETT_UNARY
#undef EVERETT_BINARY
    }
  }

  Machine& machine_;
  const uint8_t* const code_;
  const Branch* const branches_;
  const uint8_t* const end_;
  const uint8_t* pc_;
  const Branch* branch_;
  Slot* const locals_;
  Slot* sp_;
  Trap trap_ = Trap::kNone;
};

Machine::Outcome Machine::interpret(uint32_t steps) {
  using Result = Interpreter::Result;
  Interpreter interpreter(*this);
  switch (interpreter.run(steps)) {
    case Result::kNext:
    case Result::kYield:
      return Outcome::kStepped;
    case Result::kTrap:
      return raise(interpreter.trap());
    case Result::kNoMemory:
      return Outcome::kNoMemory;
    case Result::kCall:
      return call();
    case Result::kBulk:
      return execute_bulk(decode_instruction(*module_, CodeOffset{top().pc}));
    case Result::kReturn:
      break;
  }
  const auto opcode = static_cast<Opcode>(module_->code()[top().pc]);
  if (opcode == Opcode::kBrIf || opcode == Opcode::kBrTable) --stack_size_;
  leave();
  ++control_.depth;
  return Outcome::kStepped;
}

}  // namespace everett::wasm
