#pragma once

#include "device/io/primitives.hpp"

namespace everett::io {

// A machine with its primitives bound: the paper's base semantics, less the hardware. The agent,
// the twin, a plain run and the explorer all step through this, so they cannot disagree.
class Runtime {
 public:
  // One binding for each imported function. All four must outlive the runtime.
  Runtime(wasm::Machine& machine, World& world, std::span<const Binding> bindings,
          const Capabilities& capabilities)
      : machine_(machine), world_(world), bindings_(bindings), capabilities_(capabilities) {}

  // The primitive that the next instruction calls, if any.
  std::optional<Call> pending_call() const;
  const Binding& binding(const Call& call) const { return bindings_[call.import]; }
  const Primitive& primitive(const Call& call) const { return primitive_of(binding(call)); }

  // The rest take the pending call. Whether it ends the program: a refusal, an abort or an exit.
  bool halts(const Call& call) const;
  // Takes that last step if so. It is a plain step, not an event.
  bool halt_if_due(const Call& call);
  // An input's legal values, before any rule narrows them.
  Range range(const Call& call) const;
  // Backs the memory that the call will write. If that works, finish() cannot fail.
  bool reserve(const Call& call);
  // Writes what the call prints, if anything. Call it before finish().
  void print(const Call& call, TextSink& sink) const;
  // The call's effect on the world. `reading` is ignored unless it is an input.
  void apply(const Call& call, Value reading, Undo* undo = nullptr);
  // Returns to the program: the call's one step. Gives the event's value.
  Value finish(const Call& call, Value reading);
  Value complete(const Call& call, Value reading) {
    apply(call, reading);
    return finish(call, reading);
  }

  // Why the pin's interrupt cannot be delivered now, or null if it can.
  const char* interrupt_obstacle(Value pin) const;
  // One step. Precondition: there is no obstacle.
  void interrupt(Value pin);

  // Of the machine and the world together.
  uint64_t digest();

 private:
  Refusal refusal(const Call& call) const;
  Context context(const Call& call) const {
    return {call, binding(call), world_, capabilities_, &machine_};
  }

  wasm::Machine& machine_;
  World& world_;
  std::span<const Binding> bindings_;
  const Capabilities& capabilities_;
};

}  // namespace everett::io
