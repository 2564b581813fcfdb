// Searching for a target, and confirming a hit.

#include "host/explore/explore.hpp"
#include "host/explore/search.hpp"
#include "host/explore/target.hpp"

namespace everett::explore {
namespace {

// After a hit, what is spent on looking for a shorter one.
constexpr uint64_t kPathsForShortening = 2000;
constexpr double kShareOfTimeForShortening = 0.1;

struct Hit {
  std::vector<io::Event> choices;
  Depth depth{};
};

std::string counted(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class Hunt final : public Search {
 public:
  Hunt(multiverse::Multiverse& multiverse, const Bounds& bounds, Target& target)
      : Search(multiverse, bounds),
        target_(target),
        witness_(tracer_.state().program(), multiverse.profile()) {
    needs_.every_step = target.needs_every_step();
    needs_.dead_locals = target.needs_locals();
    tracer_.machine().set_breakpoints(target.offsets());
    run_all();
    if (target.was_hidden()) note_gap("a variable in the condition is optimised out");
  }

  const std::optional<Hit>& hit() const { return hit_; }

  Finding finding() const {
    Finding found{.paths = paths_, .solver_calls = solver_.calls(), .seconds = budget_.elapsed()};
    if (hit_) {
      found.verdict = Verdict::kFound;
      found.choices = hit_->choices;
      found.message = fmt::format("found {} after {}", target_.description(), choices_text());
    } else if (gaps_.empty()) {
      found.message = none_text();
    } else {
      found.verdict = Verdict::kGaveUp;
      found.message = gave_up_text();
    }
    return found;
  }

 private:
  void run_starts() override { target_.forget_last_state(); }

  bool is_worth_running(const Lead& lead) override {
    if (hit_ && paths_ > last_path_) throw GiveUp{"a path is found"};
    return is_shorter(lead.inputs + lead.interrupts.size(), lead.depth);
  }

  bool stops_at_state() override {
    const Depth depth = tracer_.machine().depth();
    if (!path_.replaying() && !is_shorter(inputs_ + interrupts_.size(), depth)) return true;
    if (!target_.is_met(tracer_)) return false;
    Hit confirmed = replay(depth);
    if (!hit_) {
      shortest_first_ = true;
      last_path_ = paths_ + kPathsForShortening;
      budget_.end_within(bounds_.seconds * kShareOfTimeForShortening);
    }
    hit_ = std::move(confirmed);
    return true;
  }

  bool is_shorter(size_t choices, Depth depth) const {
    return !hit_ || std::pair(choices, depth) < std::pair(hit_->choices.size(), hit_->depth);
  }

  // A plain run with this path's values, which has no use for terms.
  Hit replay(Depth end) {
    witness_.restore(start_);
    const wasm::Machine& machine = witness_.machine();
    Hit hit{{}, end};
    auto interrupt = interrupts_.begin();
    for (size_t read = 0; machine.depth() < end && machine.status() == wasm::Status::kRunning;) {
      const Depth pause = interrupt != interrupts_.end() ? interrupt->depth - 1 : end;
      const auto input = witness_.run_to_input(pause);
      const Depth next = machine.depth() + 1;
      if (interrupt != interrupts_.end() && next == interrupt->depth) {
        if (witness_.interrupt_obstacle(interrupt->value)) throw LostTrack();
        witness_.runtime().interrupt(interrupt->value);
        hit.choices.push_back(io::Event::interrupt(next, interrupt++->value));
      } else if (input && next <= end) {
        if (read == inputs_) throw LostTrack();
        const io::Value value = path_.values()[read++];
        if (!witness_.legal_values(*input).values.contains(value)) throw LostTrack();
        witness_.runtime().complete(*input, value);
        hit.choices.push_back({next, *input, value});
      }
    }
    if (machine.depth() != end || !target_.is_met(witness_)) throw LostTrack();
    return hit;
  }

  std::string choices_text() const {
    const size_t interrupts = std::ranges::count_if(hit_->choices, &io::Event::is_interrupt);
    return fmt::format("{}{} and {}", counted(hit_->choices.size() - interrupts, "input"),
                       interrupts > 0 ? ", " + counted(interrupts, "interrupt") : "",
                       counted(hit_->depth - start_depth_, "step"));
  }

  // Those that cut a path short, such as "4 inputs and 1 interrupt".
  std::string bounds_text(std::optional<uint32_t> inputs) const {
    std::string bounds;
    const auto mention = [&](bool matters, uint64_t count, std::string_view noun) {
      if (matters) bounds += (bounds.empty() ? "" : " and ") + counted(count, noun);
    };
    mention(inputs.has_value(), inputs.value_or(0), "input");
    mention(met_step_bound_, bounds_.steps, "step");
    mention(met_subscription_, bounds_.interrupts, "interrupt");
    return bounds;
  }

  std::string none_text() const {
    const std::string bounds =
        bounds_text(met_input_bound_ ? std::optional(bounds_.inputs) : std::nullopt);
    if (bounds.empty()) {
      return fmt::format("none: no future of this node, however long, reaches {} ({})",
                         target_.description(), counted(paths_, "path"));
    }
    return fmt::format("none within the bounds: no path of up to {} reaches {} ({})", bounds,
                       target_.description(), counted(paths_, "path"));
  }

  std::string gave_up_text() const {
    std::string text = fmt::format("gave up looking for {} after {}: {}", target_.description(),
                                   counted(paths_, "path"), gaps_text());
    if (covered_below_.value_or(0) > 1 && !target_.was_hidden()) {
      text += fmt::format(". There is none within {}", bounds_text(*covered_below_ - 1));
    }
    return text;
  }

  Target& target_;
  multiverse::Replica witness_;
  std::optional<Hit> hit_;
  uint64_t last_path_ = 0;
};

}  // namespace

const char* to_string(Verdict verdict) {
  if (verdict == Verdict::kFound) return "found";
  return verdict == Verdict::kNone ? "none" : "gave-up";
}

Finding find(multiverse::Multiverse& multiverse, const symbols::Symbols& symbols,
             std::string_view target, const Bounds& bounds) {
  if (!(bounds.seconds > 0)) fail("the search needs more than 0 seconds");
  const multiverse::Node from = multiverse.cursor();
  Target wanted(symbols, multiverse.look(from), target);
  const Hunt hunt(multiverse, bounds, wanted);
  Finding finding = hunt.finding();
  if (!hunt.hit()) return finding;

  std::vector<multiverse::Choice> choices;
  choices.reserve(finding.choices.size());
  for (const io::Event& event : finding.choices) {
    choices.push_back(
        {event.depth, event.is_interrupt(), event.is_interrupt() ? event.call[0] : event.value});
  }
  finding.node = multiverse.graft(from, choices, hunt.hit()->depth);
  if (const auto ending = multiverse.look(*finding.node).ending()) finding.trap = ending->trap;
  return finding;
}

}  // namespace everett::explore
