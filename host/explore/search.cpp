#include "host/explore/search.hpp"

#include "host/explore/fingerprint.hpp"
#include "limits/limits.hpp"

namespace everett::explore {
namespace {

using enum wasm::Opcode;

// A run is put aside after this many new steps or leads, or as many as it had replayed, so that an
// endless path does not starve the rest.
constexpr uint64_t kSliceSteps = 1 << 17;
constexpr uint64_t kSliceLeads = 256;
// Without inputs, states are compared only now and then: enough to notice a loop.
constexpr uint64_t kStepsPerSample = 1 << 15;
constexpr uint64_t kCallsPerSample = 16;
constexpr uint64_t kTurnsPerCheck = 64;
// With more leads than this, only the shortest are taken, which adds the fewest.
constexpr size_t kCrowdedFrontier = 200'000;

enum Way : uint8_t { kFalseSide, kTrueSide, kInterrupted, kOnwards };

// A handler shares no locals with the code that it interrupts, so it makes no difference between
// which of the other instructions it runs. Calls count since they use up the stack.
bool handler_could_notice(Opcode opcode) {
  return wasm::opcode_info(opcode).group == wasm::OpcodeGroup::kLoad ||
         (opcode >= kCall && opcode <= kReturnCallIndirect) ||
         (opcode >= kGlobalGet && opcode <= kMemoryGrow) || opcode >= kMemoryInit;
}

}  // namespace

Search::Search(multiverse::Multiverse& multiverse, const Bounds& bounds)
    : bounds_(bounds),
      budget_(bounds.seconds,
              [this, &multiverse] {
                return multiverse.report({multiverse::Progress::Task::kExploring, paths_});
              }),
      path_(terms_,
            [this](const Constraint* other_side, bool taken) {
              frontier_.count_visit(uint64_t{raw(tracer_.machine().pc())} << 2 |
                                    (taken ? kTrueSide : kFalseSide));
              add_lead(other_side, taken ? kFalseSide : kTrueSide);
            }),
      tracer_(multiverse.look(multiverse.cursor()).program(), multiverse.profile(), path_),
      start_(multiverse.snapshot(multiverse.cursor())) {
  tracer_.restart(start_);
  start_depth_ = tracer_.machine().depth();
}

void Search::note_gap(const std::string& why) {
  if (std::ranges::count(gaps_, why) == 0) gaps_.push_back(why);
}

std::string Search::gaps_text() const {
  std::string text;
  for (const std::string& gap : gaps_) text += (text.empty() ? "" : ", and ") + gap;
  return text;
}

void Search::check_limits() {
  budget_.check();
  if (terms_.size() + path_.constraints_made() + 2 * frontier_.size() + seen_.size() >
      limits::kExplorationItems) {
    throw GiveUp{"it reached its limit on memory"};
  }
}

void Search::run_all() {
  frontier_.add({.origin = std::make_shared<Origin>(Origin{start_}),
                 .values = std::make_shared<Values>(),
                 .depth = start_depth_},
                kOnwards);
  uint32_t inputs_at_hand = 0;
  try {
    while (auto lead = frontier_.take(shortest_first_ || frontier_.size() > kCrowdedFrontier)) {
      inputs_at_hand = lead->inputs;
      check_limits();
      if (is_worth_running(*lead)) follow(std::move(*lead));
    }
  } catch (const GiveUp& stop) {
    if (gaps_.empty()) {
      covered_below_ = std::min(inputs_at_hand, frontier_.fewest_inputs().value_or(UINT32_MAX));
    }
    gaps_.insert(gaps_.begin(), stop.why);
  }
}

void Search::follow(Lead lead) {
  Values values(lead.values->begin(), lead.values->begin() + lead.inputs);
  if (lead.turns) {
    const Solution solution = solver_.solve(lead.constraints, values);
    if (solution == Solution::kTooHard) note_gap("a condition was too hard for the solver");
    if (solution != Solution::kFound) return;
  }
  const bool is_interrupted =
      !lead.interrupts.empty() && lead.interrupts.back().depth == lead.depth;
  if (lead.turns || is_interrupted || paths_ == 0) ++paths_;
  begin_run(lead, std::move(values));
  try {
    if (const std::optional<End> end = run(lead)) {
      if (path_.replaying()) throw LostTrack();
      met_input_bound_ |= end == End::kTooManyInputs;
      met_step_bound_ |= end == End::kTooManySteps;
      run_ends(*end);
    }
  } catch (const LostTrack&) {
    note_gap("a run did not go as its constraints foretold");
  }
  *shared_values_ = std::move(path_.values());
}

void Search::begin_run(Lead& lead, Values values) {
  origin_ = lead.origin;
  tracer_.restart(origin_->snapshot);
  path_.restart(std::move(values), lead.constraints, lead.turns);
  shared_values_ = std::make_shared<Values>();
  inputs_ = origin_->inputs;
  last_readings_ = origin_->last_readings;
  interrupts_ = std::move(lead.interrupts);
  delivered_ = origin_->interrupts;
  leads_added_ = calls_ = 0;
  next_sample_ = lead.depth + kStepsPerSample;
  find_subscriptions();
  run_starts();
}

void Search::add_lead(const Constraint* constraints, uint64_t way) {
  if (needs_.no_leads) return;
  const wasm::Machine& machine = tracer_.machine();
  frontier_.add({origin_, shared_values_, static_cast<uint32_t>(path_.values().size()), interrupts_,
                 constraints, machine.depth() + (way == kInterrupted ? 1 : 0), way <= kTrueSide},
                uint64_t{raw(machine.pc())} << 2 | way);
  ++leads_added_;
}

void Search::find_subscriptions() {
  subscribed_pins_.clear();
  const auto handlers = tracer_.state().world().cells(io::kPinHandler);
  for (io::Value pin = 0; pin < std::ssize(handlers); ++pin) {
    if (handlers[pin] != 0) subscribed_pins_.push_back(pin);
  }
  met_subscription_ |= !subscribed_pins_.empty();
}

bool Search::may_be_interrupted() const {
  return !subscribed_pins_.empty() && interrupts_.size() < bounds_.interrupts;
}

void Search::offer_interrupts() {
  for (const io::Value pin : subscribed_pins_) {
    if (!tracer_.can_interrupt(pin) || path_.replaying()) continue;
    interrupts_.push_back({tracer_.machine().depth() + 1, true, pin});
    add_lead(path_.constraints(), kInterrupted);
    interrupts_.pop_back();
  }
}

// An earlier visit covers this one only if it had as much of each bound left.
bool Search::was_seen(bool offers_interrupts) {
  if (needs_.repeats) return false;
  const Visit now{inputs_, static_cast<uint32_t>(interrupts_.size()), steps()};
  auto& visits =
      seen_[fingerprint(tracer_, start_, needs_.dead_locals) + (offers_interrupts ? 1 : 0)];
  const auto covers = [](const Visit& one, const Visit& other) {
    return one.inputs <= other.inputs && one.interrupts <= other.interrupts &&
           one.steps <= other.steps;
  };
  if (std::ranges::any_of(visits, [&](const Visit& visit) { return covers(visit, now); })) {
    return true;
  }
  std::erase_if(visits, [&](const Visit& visit) { return covers(now, visit); });
  visits.push_back(now);
  return false;
}

// Later leads then replay from here, and need none of the constraints so far.
void Search::start_afresh_if_possible() {
  if (needs_.whole_runs || tracer_.shadow().readings() != 0) return;
  origin_ = std::make_shared<Origin>(Origin{tracer_.state().capture(), inputs_,
                                            static_cast<uint32_t>(delivered_), last_readings_});
  path_.forget_constraints();
}

// Empty if the run was put aside.
std::optional<Search::End> Search::run(const Lead& lead) {
  wasm::Machine& machine = tracer_.machine();
  const uint64_t replayed = lead.depth - machine.depth();
  const Depth slice_end = lead.depth + std::max(kSliceSteps, replayed);
  for (;;) {
    if (++turns_ % kTurnsPerCheck == 0) check_limits();
    if (machine.depth() == lead.depth) {
      offer_due_ = true;
      if (!lead.turns) path_.end_replay();
    }
    if (machine.depth() > lead.depth && path_.replaying()) throw LostTrack();
    if (machine.depth() >= lead.depth && stops_at_state()) return End::kStopped;
    if (machine.status() != wasm::Status::kRunning) return End::kHalted;
    if (steps() >= bounds_.steps) return End::kTooManySteps;
    const bool is_slice_over = machine.depth() >= slice_end ||
                               leads_added_ >= std::max<uint64_t>(kSliceLeads, replayed / 8);
    if (is_slice_over && !needs_.whole_runs) {
      start_afresh_if_possible();
      add_lead(path_.constraints(), kOnwards);
      return std::nullopt;
    }
    if (const std::optional<End> end = advance(lead)) return end;
  }
}

std::optional<Search::End> Search::advance(const Lead& lead) {
  wasm::Machine& machine = tracer_.machine();
  if (delivered_ < interrupts_.size() && interrupts_[delivered_].depth == machine.depth() + 1) {
    const io::Value pin = interrupts_[delivered_++].value;
    if (tracer_.state().interrupt_obstacle(pin)) throw LostTrack();
    tracer_.state().runtime().interrupt(pin);
    return std::nullopt;
  }

  const bool is_handling = machine.in_handler();
  const bool offers =
      offer_due_ && may_be_interrupted() && !is_handling && machine.depth() >= lead.depth;
  const auto pending = machine.pending_import();
  const bool is_input =
      pending && tracer_.state().program().bindings()[pending->function].kind == io::Kind::kInput;
  if (offers || is_input || (pending && calls_++ % kCallsPerSample == 0) ||
      machine.depth() >= next_sample_) {
    if (!needs_.dead_locals) tracer_.forget_dead_locals();
    if (!path_.replaying()) {
      next_sample_ = machine.depth() + kStepsPerSample;
      if (was_seen(offers)) return End::kRepeats;
      if (is_input) start_afresh_if_possible();
    }
  }
  if (offers) offer_interrupts();

  if (const std::optional<io::Call> call = tracer_.settle_call()) {
    offer_due_ = true;
    if (is_input && !tracer_.state().runtime().halts(*call)) return read(*call);
    tracer_.call(*call);
    find_subscriptions();
  } else if (can_run_plainly(lead)) {
    run_plainly(lead);
  } else {
    const bool is_noticed = handler_could_notice(tracer_.step());
    offer_due_ = is_noticed || is_handling || needs_.dead_locals;
  }
  return std::nullopt;
}

bool Search::can_run_plainly(const Lead& lead) {
  if (needs_.whole_runs || !tracer_.shadow().machine_is_plain()) return false;
  return tracer_.machine().depth() < lead.depth || (!needs_.every_step && !may_be_interrupted());
}

// At full speed, up to the next call or the next depth at which something is due.
void Search::run_plainly(const Lead& lead) {
  wasm::Machine& machine = tracer_.machine();
  Depth limit =
      machine.depth() < lead.depth ? lead.depth : std::max(next_sample_, machine.depth() + 1);
  if (limit - start_depth_ > bounds_.steps) limit = start_depth_ + bounds_.steps;
  if (delivered_ < interrupts_.size()) limit = std::min(limit, interrupts_[delivered_].depth - 1);
  if (machine.run(limit) == wasm::Stop::kNoMemory) throw LostTrack();
}

// Unless a lead asks for another value, a sensor reads what it read last, as real ones tend to.
std::optional<Search::End> Search::read(const io::Call& call) {
  if (stops_before_input()) return End::kStopped;
  if (inputs_ >= bounds_.inputs) return End::kTooManyInputs;
  auto last = std::ranges::find_if(
      last_readings_, [&](const auto& known) { return io::same_call(known.first, call); });
  if (last == last_readings_.end()) last = last_readings_.insert(last, {call, 0});
  if (!tracer_.read(call, inputs_, last->second)) return End::kStuck;
  last->second = path_.values()[inputs_++];
  return std::nullopt;
}

}  // namespace everett::explore
