#pragma once

#include "host/explore/function_flow.hpp"
#include "host/explore/path.hpp"
#include "host/explore/shadow.hpp"
#include "host/multiverse/replica.hpp"

namespace everett::explore {

// Concolic execution. The one interpreter takes every step; this follows with terms for whatever
// depends on a reading, and puts to the path each decision that does.
class Tracer {
 public:
  Tracer(const program::Program& program, const protocol::Profile& profile, Path& path);

  multiverse::Replica& state() { return state_; }
  wasm::Machine& machine() { return state_.machine(); }
  Path& path() { return path_; }
  Terms& terms() { return terms_; }
  const Shadow& shadow() const { return shadow_; }
  FunctionFlow& flow(uint32_t function);
  // Where a frame's first local is on the stack.
  size_t base_of(const wasm::Frame& frame) const {
    return frame.locals.data() - state_.machine().frame(0).locals.data();
  }
  uint64_t calls_made() const { return calls_made_; }
  bool reads_clock() const { return reads_clock_; }

  // At a state in which nothing depends on a reading.
  void restart(const multiverse::Snapshot& snapshot);
  void forget_dead_locals();

  // Compilers turn a choice in the source into a select, or into a comparison that goes straight
  // to an output. For these readings, that counts as a branch.
  void count_choices_on(uint64_t readings) { choices_on_ = readings; }
  // Tells apart the ways that have been gone by single steps and calls since restart().
  uint64_t trace() const { return trace_; }

  // The pending call, once it is decided which primitive that is and whether it traps.
  std::optional<io::Call> settle_call();
  // Each of these is one step. Precondition of the first: settle_call() gave none.
  Opcode step();
  void call(const io::Call& call);
  // Reads the path's value number `index`, or if it has none yet, the legal value nearest to
  // `usual`. False if no value is legal.
  bool read(const io::Call& call, uint32_t index, io::Value usual);
  Term last_reading() const { return last_reading_; }

  bool can_interrupt(io::Value pin);

  // What a place holds, as a term or a constant.
  Term slot(size_t index, ValueType type);
  Term global(uint32_t index);
  Term memory(uint64_t address, uint32_t size, ValueType type) {
    return shadow_.memory.load(terms_, machine(), address, size, type);
  }
  Term cell(io::Cell cell);
  Term own_value(uint32_t slot, ValueType type);
  // Decides the conditions under which a numeric instruction traps. True if it does.
  bool traps(Opcode opcode, Term first, Term second);

 private:
  // The innermost frame, before the step.
  struct Position {
    const FunctionFlow::Step* step = nullptr;
    uint32_t function = 0;
    CodeOffset pc{};
    size_t base = 0;
    size_t height = 0;
  };

  // tracer.cpp
  Position position();
  Slot plain_slot(size_t index) const;
  Term manageable(Term term);
  void take_step();
  void replace_operands(const Position& at, size_t count, Term result);
  void note(uint64_t outcome);
  void numeric(const Position& at);
  void variable(const Position& at);
  void select(const Position& at);
  void branch(const Position& at);
  void decide_label(const Position& at, Term index);
  void enter(const Position& at);

  // tracer_memory.cpp
  bool fits_memory(Term address, Term length);
  std::vector<uint32_t> addresses(Term address, uint64_t extent, uint32_t most);
  Term lookup(const Position& at, Term address, std::span<const uint32_t> candidates);
  void load(const Position& at);
  void store(const Position& at);
  void bulk(const Position& at);
  void settle_table_index(size_t slot, uint32_t table, Purpose purpose);

  // tracer_primitives.cpp
  bool settle_argument(const io::Call& call, size_t index);
  void settle_arguments(const io::Call& call);
  void settle_rules(const io::Call& input);
  Term argument(const io::Call& call, size_t index);
  Term clock();  // in ticks
  environment::ValueSet settle_clock(const io::Call& call, io::Value unit_us);
  void advance_clock(Term reading, io::Value unit_us);
  void pass_time(Term count, io::Value unit_us);
  void apply_output(const io::Call& call);
  void apply_own_output(const io::Call& call);
  void store_random(const io::Call& call, Term reading);
  void finish_call(const io::Call& call, io::Value value, Term result);

  multiverse::Replica state_;
  Path& path_;
  Terms& terms_;
  Shadow shadow_;
  std::vector<std::unique_ptr<FunctionFlow>> flows_;
  // Slots of the settled call.
  size_t first_argument_ = 0;
  size_t result_slot_ = 0;
  Term last_reading_ = nullptr;
  bool reads_clock_ = false;
  // A millisecond, unless the program can tell finer times apart. It spares Z3 a multiplication.
  io::Value tick_us_ = 1000;
  uint64_t choices_on_ = 0;
  uint64_t trace_ = 0;
  uint64_t calls_made_ = 0;
};

}  // namespace everett::explore
