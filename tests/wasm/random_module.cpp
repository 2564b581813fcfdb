#include "tests/wasm/random_module.hpp"

#include <fmt/core.h>

#include <random>
#include <vector>

#include "device/wasm/opcode_info.hpp"

namespace everett::wasm::testing {
namespace {

using Type = OperandType;

constexpr Type kTypes[] = {Type::kI32, Type::kI64, Type::kF32, Type::kF64};
constexpr unsigned kFunctions = 8;  // function N returns kTypes[N % 4]
constexpr unsigned kNesting = 4;
constexpr Opcode kAllOpcodes[] = {
#define EVERETT_LISTED(name, ...) Opcode::k##name,
    EVERETT_OPCODES(EVERETT_LISTED)
#undef EVERETT_LISTED
};

unsigned number_of(Type type) { return 0x7f - static_cast<unsigned>(type); }
std::string name_of(Type type) { return std::array{"i32", "i64", "f32", "f64"}[number_of(type)]; }

// Each piece of text is drawn in its own statement or braced list, so the order of draws is fixed.
class ModuleWriter {
 public:
  explicit ModuleWriter(uint32_t seed) : random_(seed) {}

  std::string write() {
    std::string text = R"((module (import "env" "read" (func $read (param i32) (result i32)))
      (memory 1 3) (table 8 12 funcref) (elem (i32.const 0) $f0 $f1 $f2 $f3 $f4 $f5 $f6 $f7)
      (global $turns (mut i32) (i32.const 0))
      (func $swap (param i64 f64) (result f64 i64) local.get 1 local.get 0))";
    for (const Type type : kTypes) {
      text += fmt::format("(global ${0} (mut {0}) ({0}.const 1))", name_of(type));
    }
    for (function_ = 0; function_ < kFunctions; ++function_) {
      text += join(
          {fmt::format("(func $f{} {} (local i32 i64 f32 f64)", function_, signature(function_)),
           statement(kNesting), statement(kNesting), value(result(), kNesting), ")\n"});
    }
    text += R"((func (export "main") (local i32 i64 f32 f64 i32 i64 f32 f64) loop )";
    for (unsigned i = 0; i < kFunctions; ++i) {
      text += join({call(i, "call", 1), "local.set", local(kTypes[i % 4])});
    }
    return text + "br 0 end))";
  }

 private:
  static std::string join(std::initializer_list<std::string> pieces) {
    std::string text;
    for (const std::string& piece : pieces) text += piece + ' ';
    return text;
  }
  static std::string signature(unsigned function) {
    return "(param i32 i64 f32 f64) (result " + name_of(kTypes[function % 4]) + ")";
  }

  unsigned below(unsigned bound) { return random_() % bound; }
  Type any_type() { return kTypes[below(4)]; }
  Type result() const { return kTypes[function_ % 4]; }
  std::string local(Type type) { return std::to_string(number_of(type) + 4 * below(2)); }

  Opcode pick(OpcodeGroup group, Type result) {
    for (;;) {
      const Opcode opcode = kAllOpcodes[below(std::size(kAllOpcodes))];
      const std::string_view name = opcode_name(opcode);
      const bool traps = name.find("trunc_f") != name.npos || name.find("div_") != name.npos ||
                         name.find("rem_") != name.npos;
      const OpcodeInfo& info = opcode_info(opcode);
      if (info.group == group && info.result == result && (!traps || below(40) == 0)) return opcode;
    }
  }

  std::string leaf(Type type) {
    if (below(3) != 0) return "local.get " + local(type);
    const int64_t number = below(2) == 0 ? below(5) : static_cast<int32_t>(random_());
    return fmt::format("{}.const {}", name_of(type), number);
  }

  std::string address(unsigned depth) {
    if (below(3) == 0) return fmt::format("i32.const {}", below(1024));
    return join(
        {value(Type::kI32, depth), "i32.const", below(100) == 0 ? "65535" : "1023", "i32.and"});
  }

  std::string condition(unsigned depth) {
    return join(
        {value(Type::kI32, depth), std::array{"", "i32.eqz", "i32.const 1 i32.and"}[below(3)]});
  }

  std::string call(unsigned callee, const std::string& instruction, unsigned depth) {
    std::string text;
    for (const Type type : kTypes) text += join({value(type, below(depth + 1))});
    if (below(2) == 0) return text + fmt::format("{} $f{}", instruction, callee);
    return text +
           fmt::format("i32.const {} {}_indirect {}", callee, instruction, signature(callee));
  }

  std::string value(Type type, unsigned depth) {
    if (depth-- == 0) return leaf(type);
    const std::string name = name_of(type);
    const std::string block = "block (result " + name + ")";
    switch (below(16)) {
      case 0:
        return join({value(type, depth), "local.tee", local(type)});
      case 1:
        return join({value(type, depth), statement(depth)});
      case 2:
        return join({value(type, depth), value(type, depth), condition(depth), "select"});
      case 3:
        return join({condition(depth), "if (result", name, ")", value(type, depth), "else",
                     value(type, depth), "end"});
      case 4:
        return join({block, leaf(any_type()), value(type, depth), condition(depth), "br_if 0",
                     "drop drop", value(type, depth), "end"});
      case 5:
        return join({block, block, below(2) == 0 ? leaf(any_type()) : "", value(type, depth),
                     condition(depth), "br_table 0 1 0 end", leaf(type), name + ".add end"});
      case 6:
        return join({address(depth), opcode_name(pick(OpcodeGroup::kLoad, type)), "offset=3"});
      case 7:
        if (number_of(type) >= function_) return "global.get $" + name;
        return call(number_of(type), "call", depth);
      case 8: {
        std::string operands = join({value(type, depth)});
        std::string sums;
        for (unsigned i = below(9); i > 0; --i) {
          operands = join({leaf(type), operands});
          sums += name + ".sub ";
        }
        return operands + sums;
      }
      case 9:
      case 10: {
        const Opcode opcode = pick(OpcodeGroup::kUnary, type);
        return join({value(opcode_info(opcode).first, depth), opcode_name(opcode)});
      }
      default: {
        const Opcode opcode = pick(OpcodeGroup::kBinary, type);
        const Type operand = opcode_info(opcode).first;
        return join({value(operand, depth), value(operand, below(depth + 1)), opcode_name(opcode)});
      }
    }
  }

  std::string statement(unsigned depth) {
    const Type type = any_type();
    if (depth-- == 0) return join({leaf(type), "local.set", local(type)});
    const std::string turn_again =
        "global.get $turns i32.const 1 i32.add global.set $turns global.get $turns i32.const 3 "
        "i32.and br_if 0";
    switch (below(14)) {
      case 0:
        return join({value(type, depth), "global.set $" + name_of(type)});
      case 1:
      case 2: {
        const Opcode opcode = pick(OpcodeGroup::kStore, Type::kVoid);
        return join(
            {address(depth), value(opcode_info(opcode).second, depth), opcode_name(opcode)});
      }
      case 3:
        return join({condition(depth), "if", statement(depth), statement(depth), "end"});
      case 4:
        return join({leaf(type), "loop (param", name_of(type), ")", statement(depth),
                     value(type, depth), turn_again, "drop local.set", local(type), "end"});
      case 5:
        return join({address(depth), address(0), "i32.const", std::to_string(below(600)),
                     below(2) == 0 ? "memory.copy" : "memory.fill"});
      case 6:
        return join({value(Type::kI32, depth), "call $read local.set", local(Type::kI32)});
      case 7:
        return join({value(Type::kI64, depth), value(Type::kF64, depth), "call $swap local.set",
                     local(Type::kI64), "local.set", local(Type::kF64)});
      case 8:
        return join({std::array{"i32.const 1 memory.grow", "ref.func $f0 i32.const 1 table.grow 0",
                                "memory.size", "i32.const 2 table.get 0 ref.is_null"}[below(4)],
                     "local.set", local(Type::kI32)});
      case 9:
        if (function_ == kFunctions) return "nop";
        return join({condition(depth), "if",
                     function_ >= 4 && below(2) == 0 ? call(function_ - 4, "return_call", depth)
                                                     : value(result(), depth) + " return",
                     "end"});
      default:
        return join({value(type, depth), "local.set", local(type)});
    }
  }

  std::mt19937 random_;
  unsigned function_ = 0;
};

}  // namespace

std::string random_module(uint32_t seed) { return ModuleWriter(seed).write(); }

}  // namespace everett::wasm::testing
