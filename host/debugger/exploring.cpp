#include "host/debugger/exploring.hpp"

#include "host/explore/explore.hpp"

namespace everett::debugger {

explore::Suggestions suggest(Debugger& debugger, double seconds) {
  explore::Suggestions answer;
  debugger.with_multiverse(
      [&](auto& multiverse) { answer = explore::suggest(multiverse, seconds); });
  return answer;
}

explore::Finding search(Debugger& debugger, const std::string& target,
                        const explore::Bounds& bounds) {
  explore::Finding answer;
  debugger.with_multiverse([&](auto& multiverse) {
    answer = explore::find(multiverse, debugger.symbols(), target, bounds);
  });
  return answer;
}

}  // namespace everett::debugger
