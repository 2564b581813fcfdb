#include "host/symbols/values/format.hpp"

#include <cmath>

#include "host/base/text.hpp"
#include "limits/limits.hpp"

namespace everett::symbols {
namespace {

using TypeKind = Type::Kind;

constexpr int kPrintedNesting = 12;

std::string escape_text(std::string_view bytes, char quote) {
  std::string text;
  const bool is_utf8 = to_utf8(bytes) == bytes;
  for (const char c : bytes) {
    const auto byte = static_cast<uint8_t>(c);
    if (const size_t named = std::string_view("\n\t\r\\\0", 5).find(c);
        named != std::string_view::npos) {
      text += {'\\', "ntr\\0"[named]};
    } else if (c == quote) {
      text += {'\\', c};
    } else if (byte < 0x20 || byte == 0x7f || (byte >= 0x80 && !is_utf8)) {
      text += fmt::format("\\x{:02x}", byte);
    } else {
      text += c;
    }
  }
  return quote + text + quote;
}

std::string encode_utf8(std::u32string_view codes) {
  std::string text;
  for (const char32_t code : codes) append_utf8(text, code);
  return text;
}

std::string format_wide_integer(uint64_t high, uint64_t low, bool is_signed) {
  const bool is_negative = is_signed && high >> 63 != 0;
  const auto value = static_cast<__uint128_t>(high) << 64 | low;
  return fmt::format("{}{}", is_negative ? "-" : "", is_negative ? -value : value);
}

// WebAssembly's long double has 128 bits. It is shown to the precision of a double.
double narrow_quadruple(uint64_t high, uint64_t low) {
  const int exponent = static_cast<int>(high >> 48 & 0x7fff);
  const uint64_t fraction = high << 16 | low >> 48;
  const double magnitude =
      exponent == 0x7fff
          ? (fraction == 0 ? INFINITY : NAN)
          : std::ldexp(1 + std::ldexp(static_cast<double>(fraction), -64), exponent - 16383);
  return high >> 63 != 0 ? -magnitude : magnitude;
}

bool is_tuple(const Type& type) {
  return type.is_rust && !type.members.empty() && type.members[0].name == "0";
}

bool is_byte_character(const Type& type) {
  return type.kind == TypeKind::kCharacter && type.size == 1;
}

class ValuePrinter {
 public:
  ValuePrinter(const Inspector& inspector, const Names& names, Radix radix)
      : inspector_(inspector), names_(names), radix_(radix) {}

  std::string print(const Object& object) {
    if (depth_ == kPrintedNesting) return "...";
    ++depth_;
    std::string text;
    try {
      text = print_available(object);
    } catch (const Unavailable& why) {
      text = fmt::format("<{}>", why.what());
    }
    --depth_;
    return text;
  }

 private:
  std::string print_available(const Object& object) {
    const Type& type = *object.type;
    if (!object.pieces && object.whole.storage <= Piece::Storage::kNotYetSet)
      inspector_.slot(object.whole);
    if (radix_ != Radix::kDecimal && type.is_integral()) return bit_pattern(object);
    switch (type.kind) {
      case TypeKind::kOpaque:
      case TypeKind::kFunction:
        return fmt::format("<{}>", type.name);
      case TypeKind::kFloat:
      case TypeKind::kInteger:
        return number(object);
      case TypeKind::kBool: {
        const uint64_t bits = inspector_.bits(object);
        return bits > 1 ? std::to_string(bits) : bits == 1 ? "true" : "false";
      }
      case TypeKind::kCharacter:
        return character(object);
      case TypeKind::kEnum:
        return enumerator(object);
      case TypeKind::kPointer:
        return pointer(object);
      case TypeKind::kReference:
        return print(inspector_.target(object));
      case TypeKind::kArray:
      case TypeKind::kSlice:
        return sequence(object);
      case TypeKind::kStruct:
        return members(object);
      case TypeKind::kVariants:
        return print(object.member(inspector_.variant(object)));
      case TypeKind::kScriptString:
        return script_string(inspector_.bits(object));
      case TypeKind::kWasmReference:
        return reference(object);
    }
    return "";
  }

  uint64_t high_half(const Object& object) const {
    return inspector_.bits(object.member({"", &integer_type(8, false), 8}));
  }

  std::string bit_pattern(const Object& object) const {
    const unsigned width = object.bit_size != 0 ? object.bit_size : 8 * object.type->size;
    __uint128_t bits = extend(inspector_.bits(object), width, false);
    if (width > 64) bits |= static_cast<__uint128_t>(high_half(object)) << 64;
    return radix_ == Radix::kBinary ? fmt::format("{:#b}", bits) : fmt::format("{:#x}", bits);
  }

  std::string number(const Object& object) const {
    const Type& type = *object.type;
    const uint64_t bits = inspector_.bits(object);
    if (type.size == 16) {
      const uint64_t high = high_half(object);
      return type.kind == TypeKind::kFloat ? fmt::format("{}", narrow_quadruple(high, bits))
                                           : format_wide_integer(high, bits, type.is_signed);
    }
    if (type.kind == TypeKind::kFloat) {
      return program::format_slot(bits,
                                  type.size == 4 ? wasm::ValueType::kF32 : wasm::ValueType::kF64);
    }
    return type.is_signed ? std::to_string(static_cast<int64_t>(bits)) : std::to_string(bits);
  }

  std::string character(const Object& object) const {
    const uint64_t code = inspector_.bits(object);
    if (object.type->size > 1 && code > 0x10ffff) return number(object);
    const std::string quoted =
        escape_text(object.type->size == 1 ? std::string(1, static_cast<char>(code))
                                           : encode_utf8(std::u32string(1, code)),
                    '\'');
    return object.type->is_rust ? quoted : number(object) + " " + quoted;
  }

  std::string enumerator(const Object& object) const {
    const uint64_t bits = inspector_.bits(object);
    for (const auto& [name, value] : object.type->enumerators) {
      if (extend(value ^ bits, 8 * object.type->size, false) == 0) return name;
    }
    return number(object);
  }

  std::string reference(const Object& object) const {
    const uint64_t bits = inspector_.bits(object);
    if (bits == 0) return "null";
    const bool is_function = object.type->name == "funcref" &&
                             bits <= inspector_.state().machine().module().function_count();
    return is_function ? fmt::format("<{}>", names_.function(bits - 1)) : std::to_string(bits - 1);
  }

  std::string pointer(const Object& object) const {
    const Object target = inspector_.target(object);
    const uint64_t address = target.whole.where;
    const wasm::Machine& machine = inspector_.state().machine();
    std::string text = fmt::format("{:#x}", address);
    if (target.type->kind == TypeKind::kFunction) {
      if (const auto function = machine.table_function(0, address))
        text += fmt::format(" <{}>", names_.function(*function));
    } else if (is_byte_character(*target.type) && address != 0 && address < machine.memory_size()) {
      text += " " + string(target, machine.memory_size() - address, TextEnd::kFirstZero);
    }
    return text;
  }

  // An array may be a buffer, so what follows a zero in it is shown too.
  enum class TextEnd : uint8_t { kLength, kFirstZero, kLastZeros };

  std::string string(const Object& first, uint64_t length, TextEnd end) const {
    std::string bytes(std::min<uint64_t>(length, limits::kPrintedElements + 1), '\0');
    inspector_.read(first, {reinterpret_cast<uint8_t*>(bytes.data()), bytes.size()});
    if (end == TextEnd::kFirstZero) bytes.resize(std::min(bytes.find('\0'), bytes.size()));
    if (end == TextEnd::kLastZeros) bytes.resize(bytes.find_last_not_of('\0') + 1);
    if (bytes.size() <= limits::kPrintedElements) return escape_text(bytes, '"');
    size_t cut = limits::kPrintedElements;
    for (int i = 0; i < 3 && (bytes[cut] & 0xc0) == 0x80; ++i) --cut;
    return escape_text(bytes.substr(0, cut), '"') + "...";
  }

  // UTF-16, after a header that ends with the class's number and the size in bytes.
  std::string script_string(uint64_t address) const {
    constexpr uint64_t kStringClass = 2;
    if (address == 0) return "null";
    const auto read = [&](const char* type, uint64_t at) {
      return inspector_.bits(Object::in_memory(*basic_type(type), at));
    };
    if (address % 16 != 0 || read("u32", address - 8) != kStringClass)
      throw Unavailable(fmt::format("no string is at {:#x}", address));
    const uint64_t length = read("u32", address - 4) / 2;
    std::string bytes(2 * std::min<uint64_t>(length, limits::kPrintedElements), '\0');
    inspector_.read(Object::in_memory(*basic_type("u8"), address),
                    {reinterpret_cast<uint8_t*>(bytes.data()), bytes.size()});
    return escape_text(encode_utf8(utf16_codes(bytes, std::endian::little)), '"') +
           (length > limits::kPrintedElements ? "..." : "");
  }

  std::string sequence(const Object& object) {
    const Type& type = *object.type;
    const uint64_t length = inspector_.length(object);
    const bool is_text = type.is_text || (is_byte_character(*type.target()) && length > 0);
    if (is_text && radix_ == Radix::kDecimal) {
      return string(inspector_.element(object, 0), length,
                    type.is_text ? TextEnd::kLength : TextEnd::kLastZeros);
    }
    const std::string items =
        list(length, [&](uint64_t i) { return print(inspector_.element(object, i)); });
    return type.is_rust ? "[" + items + "]" : "{" + items + "}";
  }

  std::string members(const Object& object) {
    const Type& type = *object.type;
    const std::string items = list(type.members.size(), [&](uint64_t i) {
      const Member& member = type.members[i];
      std::string value = print(inspector_.member(object, member));
      if (is_tuple(type) || member.name.empty()) return value;
      return member.is_base ? fmt::format("<{}> = {}", member.name, value)
                            : member.name + (type.is_rust ? ": " : " = ") + value;
    });
    if (!type.is_rust) return "{" + items + "}";
    const std::string name = type.name.substr(0, type.name.find_first_of("<("));
    if (is_tuple(type) || name.empty()) return name + "(" + items + ")";
    return items.empty() ? name : name + " {" + items + "}";
  }

  std::string list(uint64_t count, const std::function<std::string(uint64_t)>& item) {
    std::string text;
    for (uint64_t i = 0; i < count; ++i) {
      if (i > 0) text += ", ";
      if (budget_ == 0) return text + "...";
      --budget_;
      text += item(i);
    }
    return text;
  }

  const Inspector& inspector_;
  const Names& names_;
  Radix radix_;
  size_t budget_ = limits::kPrintedElements;
  int depth_ = 0;
};

// Views open straight through references, enums with data, and pointers to structs.
Object contents_of(Object object, const Inspector& inspector) {
  for (int i = 0; i < kPrintedNesting && object.type->kind == TypeKind::kReference; ++i)
    object = inspector.target(object);
  if (object.type->kind == TypeKind::kPointer && object.type->target()->kind == TypeKind::kStruct &&
      inspector.bits(object) != 0) {
    return inspector.target(object);
  }
  return object.type->kind == TypeKind::kVariants ? object.member(inspector.variant(object))
                                                  : object;
}

}  // namespace

std::string format_object(const Object& object, const Inspector& inspector, const Names& names,
                          Radix radix) {
  return ValuePrinter(inspector, names, radix).print(object);
}

uint64_t count_children(const Object& object, const Inspector& inspector) {
  try {
    const Object contents = contents_of(object, inspector);
    const Type& type = *contents.type;
    if (!contents.pieces && contents.whole.storage <= Piece::Storage::kNotYetSet) return 0;
    if (type.kind == TypeKind::kStruct) return type.members.size();
    if (type.kind == TypeKind::kArray || type.kind == TypeKind::kSlice)
      return inspector.length(contents);
    return type.kind == TypeKind::kPointer && type.target()->size != 0 &&
                   inspector.bits(contents) != 0
               ? 1
               : 0;
  } catch (const Unavailable&) {
    return 0;
  }
}

NamedObject child_of(const Object& object, const Inspector& inspector, uint64_t index) {
  const Object contents = contents_of(object, inspector);
  if (contents.type->kind == TypeKind::kPointer) return {"*", inspector.target(contents)};
  if (contents.type->kind == TypeKind::kStruct) {
    const Member& member = contents.type->members[index];
    return {member.name.empty() ? "(anonymous)" : member.name, inspector.member(contents, member)};
  }
  try {
    return {fmt::format("[{}]", index), inspector.element(contents, index)};
  } catch (const Unavailable&) {
    return {fmt::format("[{}]", index), Object{contents.type->target()}};
  }
}

}  // namespace everett::symbols
