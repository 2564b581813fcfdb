#pragma once

#include "host/symbols/names.hpp"
#include "host/symbols/symbols.hpp"
#include "host/symbols/values/object.hpp"

namespace everett::symbols {

// In the notation of the value's language, cut short after limits::kPrintedElements.
std::string format_object(const Object& object, const Inspector& inspector, const Names& names,
                          Radix radix);

struct NamedObject {
  std::string name;
  Object object;
};

// The members, elements or target that a view can open an object into.
uint64_t count_children(const Object& object, const Inspector& inspector);
// Precondition: index < count_children().
NamedObject child_of(const Object& object, const Inspector& inspector, uint64_t index);

}  // namespace everett::symbols
