// Keeping a recording up to date, and what the user has set up across programs and runs.

#include <filesystem>
#include <utility>

#include "host/debugger/debugger.hpp"
#include "host/debugger/session.hpp"

namespace everett::debugger {
namespace {

// Well within the second that a running program may lose.
constexpr std::chrono::milliseconds kSaveEvery{300};

}  // namespace

recording::Notes Debugger::notes() const {
  const auto in_words = [&](const std::vector<Mock>& settings) {
    std::vector<recording::Notes::Setting> words;
    words.reserve(settings.size());
    for (const auto& [call, value] : settings) {
      words.push_back({environment().format_call(call), environment().format_value(call, value)});
    }
    return words;
  };
  recording::Notes kept{cursor(), in_words(mocks()), in_words(sensors()), {}, bookmarks_};
  for (const Breakpoint& each : breakpoints())
    kept.breakpoints.push_back({each.id, each.is_watch, each.place, each.condition});
  return kept;
}

void Debugger::take_over(const recording::Notes& kept) {
  const auto attempt = [&](const std::string& what, const auto& restore) {
    try {
      restore();
    } catch (const link::LinkError&) {
      throw;
    } catch (const Error& error) {
      warn(fmt::format("{} is dropped: {}", what, error.what()));
    }
  };
  const auto parse = [&](const recording::Notes::Setting& setting) {
    const io::Call call = environment().parse_input(setting.input);
    const io::Value value = environment().parse_value(call, setting.value);
    require_possible(call, value);
    return Mock{call, value};
  };

  for (const auto& setting : kept.mocks) {
    attempt("the mock of " + setting.input, [&] { multiverse().keep_mock(parse(setting)); });
  }
  for (const auto& setting : session_->simulator ? kept.sensors : decltype(kept.sensors){}) {
    attempt("the setting of " + setting.input, [&] {
      const Mock sensor = parse(setting);
      session_->simulator->inputs.set(sensor.call, sensor.value);
    });
  }
  for (const auto& each : kept.breakpoints) {
    attempt(fmt::format("{} {} ({})", each.is_watch ? "watch" : "breakpoint", each.id, each.place),
            [&] {
              if (each.is_watch) {
                session_->navigator.add_watch(each.place, each.id);
              } else {
                session_->navigator.add_breakpoint(each.place, each.condition, each.id);
              }
            });
  }
}

void Debugger::record_to(const std::string& path) {
  command([&] { start_recording(path); });
}

void Debugger::start_recording(const std::string& path) {
  std::error_code error;
  if (std::filesystem::exists(path, error) && std::filesystem::file_size(path, error) != 0) {
    const bool is_kept_up = recording_ && !recording_->read_only() && !recording_->is_deleted();
    if (is_kept_up && std::filesystem::equivalent(path, recording_path_, error)) return;
    fail("{}: the file exists, and is left as it is", path);
  }
  symbols().read_all_sources();
  recording::Setup setup = session_->workspace->setup;
  if (setup.device_name.empty()) setup.device_name = device_name();
  setup.profile = profile();
  setup.files = session_->workspace->files.contents();
  recording_ = recording::Recording::create(path, setup, tree(), notes());
  recording_path_ = path;
}

const std::string& Debugger::recording_path() const { return recording_path_; }

void Debugger::save() {
  if (recording_ && recording_->is_deleted()) {
    recording_.reset();
    warn(fmt::format(
        "{} has been deleted or replaced, so recording has stopped; 'save' writes it all again",
        std::exchange(recording_path_, "")));
  }
  if (!recording_) return;
  save_due_ = std::chrono::steady_clock::now() + kSaveEvery;
  recording_->save(tree(), notes());
}

void Debugger::save_while_moving() {
  if (!recording_ || std::chrono::steady_clock::now() < save_due_) return;
  try {
    save();
  } catch (const Error&) {
    request_pause();  // the save at the end of the move reports it
  }
}

void Debugger::add_bookmark(const std::string& name, Node node) {
  const auto is_name_letter = [](unsigned char letter) { return letter > ' ' && letter != ':'; };
  if (name.empty() || !std::ranges::all_of(name, is_name_letter)) {
    fail("'{}' cannot name a bookmark: use one word with no colon", name);
  }
  command([&] { bookmarks_[name] = tree().canonical(node); });
}

void Debugger::remove_bookmark(const std::string& name) {
  if (!bookmarks_.contains(name)) fail("there is no bookmark '{}'", name);
  command([&] { bookmarks_.erase(name); });
}

const std::map<std::string, Node>& Debugger::bookmarks() const { return bookmarks_; }

Node Debugger::parse_node(std::string_view text) const {
  const auto bookmark = bookmarks_.find(std::string(text));
  return bookmark != bookmarks_.end() ? bookmark->second : tree().parse(text);
}

}  // namespace everett::debugger
