// Replacing the program by a new build, and following the old path's inputs on it.

#include <filesystem>
#include <utility>

#include "host/debugger/debugger.hpp"
#include "host/debugger/session.hpp"

namespace everett::debugger {
namespace {

// A new build gets this many times the old one's instructions, and this many more, to reach each
// input. Past that it is taken not to read it any more.
constexpr uint64_t kReplayPatienceFactor = 16;
constexpr uint64_t kReplayPatienceSteps = 50'000'000;

}  // namespace

std::vector<Debugger::KeptInput> Debugger::inputs_on_path() const {
  std::vector<KeptInput> inputs;
  Depth last{};
  tree().for_each_event({}, cursor(), [&](const multiverse::Event& event) {
    // An interrupt is tied to an instruction, which means nothing in another build.
    if (event.is_interrupt()) return false;
    if (program().kind(event) != io::Kind::kInput) return true;
    inputs.push_back({environment().format_call(event.call),
                      environment().format_value(event.call, event.value), event.depth - last});
    last = event.depth;
    return inputs.size() < limits::kListedEvents;
  });
  return inputs;
}

Debugger::Update Debugger::update(const std::string& program_path, bool force) {
  Options options = options_;
  if (!program_path.empty()) options.program = program_path;
  if (recording::Recording::looks_like_one(options.program)) {
    fail("{} is a recording, which has no build to load again; name a .wasm or .wat file",
         options.program);
  }
  auto next = std::make_unique<Session>(std::make_unique<Workspace>(Files(), setup_of(options)),
                                        remote_ ? remote_->welcome().profile : simulator_profile(),
                                        remote_.get(), options, multiverse_hooks_, pause_);
  if (const auto irreversible = multiverse().last_irreversible({}, cursor());
      irreversible && !force) {
    fail("updating goes back to the start, and {} cannot be undone; force it to go on regardless",
         program().describe(irreversible->call));
  }

  save();  // the old build's history is about to go, so a full disk has to show now

  std::vector<KeptInput> inputs = inputs_on_path();
  const Position position = travel([&] {
    replace_session(std::move(next), force);
    options_ = options;
    inputs_to_replay_ = std::move(inputs);
    if (recording_) set_recording_aside();
    return Arrival{{Reason::kStart}};
  });
  return {position, inputs_to_replay_.size()};
}

void Debugger::replace_session(std::unique_ptr<Session> next, bool force) {
  const Node old_cursor = cursor();
  const recording::Notes kept = notes();
  multiverse().jump(multiverse::kRoot, force);
  if (cursor() != multiverse::kRoot)
    fail("the update was stopped on the way back, at {}", to_string(cursor()));
  try {
    next->multiverse.start();
  } catch (const link::LinkError&) {
    multiverse().lose_step();
    throw;
  } catch (const Error&) {
    multiverse().start();
    if (!force) multiverse().jump(old_cursor);
    throw;
  }

  // The device has the new build by now, so nothing may fail any more.
  try {
    if (recording_) recording_->save(tree(), kept);
  } catch (const Error& error) {
    warn(error.what());
  }
  world_differed_ |= multiverse().world_may_differ();
  next->multiverse.hold_interrupts(holds_interrupts());
  next->navigator.set_step_into_libraries(steps_into_libraries_);
  session_ = std::move(next);
  bookmarks_.clear();
  for (const std::string& warning : symbols().warnings()) warn(warning);
  take_over(kept);
}

// A recording belongs to one build, so the old one moves to a free name and a new one starts.
void Debugger::set_recording_aside() {
  const bool is_read_only = std::exchange(recording_, nullptr)->read_only();
  const std::string path = std::exchange(recording_path_, "");
  if (is_read_only) return;
  std::string aside;
  std::error_code error;
  for (int number = 1; aside.empty() || std::filesystem::exists(aside, error); ++number)
    aside = fmt::format("{}.{}", path, number);
  std::filesystem::rename(path, aside, error);
  if (error)
    return warn(fmt::format("{} keeps the old build's history, and recording has stopped: {}", path,
                            error.message()));
  warn(fmt::format("the old build's recording is now {}", aside));
  try {
    start_recording(path);
  } catch (const Error& failure) {
    warn(fmt::format("the new build is not recorded until you 'save': {}", failure.what()));
  }
}

Position Debugger::replay_inputs() {
  if (inputs_to_replay_.empty())
    fail("there are no inputs to replay; 'update' keeps those of the path that it leaves");
  return travel([&] {
    program::Instance state(program(), profile());
    std::vector<multiverse::Choice> choices;
    std::string misfit;
    for (const KeptInput& kept : inputs_to_replay_) {
      if (multiverse().report(
              {multiverse::Progress::Task::kSearching, choices.size(), inputs_to_replay_.size()})) {
        return Arrival{{Reason::kPause}};
      }
      const auto call =
          state.run_to_input(state.machine().depth() +
                             (kept.steps_before * kReplayPatienceFactor + kReplayPatienceSteps));
      if (!call || environment().format_call(*call) != kept.input) {
        misfit = call ? fmt::format("the new build reads {} where the old one read {}",
                                    program().describe(*call), kept.input)
                      : "the new build reads no more";
        break;
      }
      const io::Value value = environment().parse_value(*call, kept.value);
      misfit = multiverse().objection(*call, value, state.world()).value_or("");
      if (!misfit.empty()) break;
      state.runtime().complete(*call, value);
      choices.push_back({state.machine().depth(), false, value});
    }

    const Node end = multiverse().graft(multiverse::kRoot, choices,
                                        choices.empty() ? Depth{} : choices.back().depth);
    multiverse::Outcome outcome = multiverse().jump(end);
    if (cursor() == end) {
      outcome.message = fmt::format("replayed {} of {} inputs{}{}", choices.size(),
                                    inputs_to_replay_.size(), misfit.empty() ? "" : ": ", misfit);
    }
    return Arrival{outcome};
  });
}

}  // namespace everett::debugger
