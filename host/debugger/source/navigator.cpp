#include "host/debugger/source/navigator.hpp"

#include "host/debugger/source/strides.hpp"

namespace everett::debugger {

Navigator::Navigator(multiverse::Multiverse& multiverse, const symbols::Symbols& symbols)
    : multiverse_(multiverse),
      symbols_(symbols),
      stops_(std::make_unique<Stops>(symbols)),
      landmarks_(std::make_unique<Landmarks>(symbols.info())) {}

Navigator::~Navigator() = default;

Arrival Navigator::move(Stride stride, Direction direction) {
  const Terrain terrain{multiverse_, symbols_, *landmarks_, *stops_};
  return direction == Direction::kForward ? stride_forward(terrain, stride)
                                          : stride_backward(terrain, stride);
}

Arrival Navigator::last_change(std::string_view expression, size_t frame) {
  return return_to_last_change({multiverse_, symbols_, *landmarks_, *stops_}, expression, frame);
}

void Navigator::set_step_into_libraries(bool enter) { landmarks_->include_libraries(enter); }

Breakpoint Navigator::add_breakpoint(const std::string& place, const std::string& condition,
                                     int id) {
  return stops_->add_breakpoint(place, condition, id, multiverse_.look(multiverse_.cursor()));
}

Breakpoint Navigator::add_watch(const std::string& expression, int id, size_t frame) {
  return stops_->add_watch(expression, id, multiverse_.look(multiverse_.cursor()), frame);
}

void Navigator::remove(int id) { stops_->remove(id); }

void Navigator::remove_all() { stops_->remove_all(); }

std::vector<Breakpoint> Navigator::breakpoints() const { return stops_->list(); }

}  // namespace everett::debugger
