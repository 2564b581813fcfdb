#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "device/wasm/types.hpp"
#include "host/symbols/lazy.hpp"

namespace everett::symbols {

struct Type;

struct Member {
  std::string name;
  const Type* type = nullptr;
  uint64_t offset = 0;
  uint8_t bit_offset = 0;  // below 8
  uint8_t bit_size = 0;    // 0 unless it is a bit field
  bool is_base = false;
  // Of a virtual base: its offset is stored this many bytes before the object's virtual table.
  std::optional<uint32_t> offset_in_table;
  std::optional<uint64_t> tag;  // of a variant; the one without stands for all other tags
};

// A source type, as far as showing and computing with its values needs.
struct Type {
  enum class Kind : uint8_t {
    kOpaque,  // void, or a type whose layout is unknown
    kInteger,
    kBool,
    kCharacter,
    kEnum,
    kFloat,
    kPointer,
    kReference,  // a pointer that stands for its target
    kFunction,
    kArray,
    kStruct,        // unions and classes too
    kSlice,         // `members` are a pointer, and a length or a pointer to the end
    kVariants,      // a Rust enum with data; `members` are its variants
    kScriptString,  // AssemblyScript's, by its address
    kWasmReference,
  };

  Kind kind = Kind::kOpaque;
  std::string name;
  uint64_t size = 0;
  bool is_signed = false;
  bool is_rust = false;      // for its notation
  bool is_text = false;      // a slice of UTF-8
  Lazy<const Type*> target;  // pointed to, or the element
  uint64_t count = 0;        // an array's elements; 0 if unknown
  std::vector<Member> members;
  std::string class_name;     // of a C++ class; unlike `name`, a typedef or `const` leaves it
  std::vector<Member> bases;  // `members` has only those that hold something
  // Tells the variant. In a slice it is the length of a short string, whose text is in its place.
  std::optional<Member> discriminant;
  std::vector<std::pair<std::string, uint64_t>> enumerators;

  bool is_integral() const { return kind >= Kind::kInteger && kind <= Kind::kEnum; }
  bool is_number() const { return is_integral() || kind == Kind::kFloat; }
  bool is_scalar() const { return is_number() || kind == Kind::kPointer; }
};

constexpr uint64_t kPointerSize = 4;

// C's and Rust's names for the basic types, such as "unsigned char", "uint8_t" and "u8". Null for
// any other name.
const Type* basic_type(std::string_view name);
const Type& type_of(wasm::ValueType type);
const Type& integer_type(uint64_t size, bool is_signed);

// Owns types, whose addresses never change.
class TypeStore {
 public:
  const Type& add(Type type) { return types_.emplace_back(std::move(type)); }
  const Type& pointer_to(const Type& target);
  const Type& array_of(const Type& element, uint64_t count);
  // What AssemblyScript calls string and T[], for casts.
  const Type& script_string();
  const Type& script_array_of(const Type& element);

 private:
  // Expressions are parsed again and again, so each derived type is made once.
  const Type& derived(const Type* from, Type type);

  std::deque<Type> types_;
  std::map<std::pair<const Type*, std::string>, const Type*> derived_;
};

}  // namespace everett::symbols
