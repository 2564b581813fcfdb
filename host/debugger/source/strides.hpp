#pragma once

#include "host/debugger/source/landmarks.hpp"
#include "host/debugger/source/stops.hpp"

namespace everett::debugger {

// What a source-level move works with.
struct Terrain {
  multiverse::Multiverse& multiverse;
  const symbols::Symbols& symbols;
  const Landmarks& landmarks;
  Stops& stops;
};

// Runs the device to the end of the stride, or to a breakpoint or watch on the way.
Arrival stride_forward(const Terrain& terrain, Stride stride);

// These two search on the twin, and then move the device once.
Arrival stride_backward(const Terrain& terrain, Stride stride);
Arrival return_to_last_change(const Terrain& terrain, std::string_view expression, size_t frame);

}  // namespace everett::debugger
