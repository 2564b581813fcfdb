#include "host/cli/command_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "host/base/error.hpp"
#include "host/base/text.hpp"
#include "host/cli/bounds.hpp"
#include "host/cli/demo.hpp"
#include "host/cli/init.hpp"
#include "host/cli/man_page.hpp"
#include "host/cli/screen.hpp"
#include "host/cli/shell_completion.hpp"
#include "host/cli/subcommands.hpp"
#include "host/cli/words.hpp"
#include "host/dap/stdio.hpp"
#include "host/server/server.hpp"

namespace everett::cli {
namespace {

// What the command line asks for.
struct Request {
  debugger::Options options;
  std::optional<double> speed;
  bool as_json = false;
  server::Settings page;
  std::string target = "trap";
  explore::Bounds bounds;
  std::string example = kFirstExample;
  bool at_prompt = false;
  bool lists_examples = false;
  std::string project;
  std::string language{kProjectLanguages.front()};
  std::function<int()> action;

  // Simulated delays take real time only when somebody is watching.
  const debugger::Options& options_for(bool is_watched) {
    options.speed = speed.value_or(is_watched ? 1 : 0);
    return options;
  }
};

CLI::App& add_subcommand(CLI::App& app, Request& request, const char* name, const char* summary,
                         const std::function<int()>& action) {
  return *app.add_subcommand(name, summary)->callback([&request, action] {
    request.action = action;
  });
}

using TakeText = std::function<void(const std::string&)>;

// Values are read as the prompt reads them, so both refuse the same ones in the same words.
CLI::Option* add_value(CLI::App& command, const char* name, const char* value, const char* summary,
                       const TakeText& take) {
  return command.add_option_function<std::string>(name, take, summary)->type_name(value);
}

CLI::Option* add_text(CLI::App& command, const char* name, const char* value, const char* summary,
                      std::string& text) {
  return add_value(command, name, value, summary, [&](const std::string& given) { text = given; });
}

template <class Number>
void add_count(CLI::App& command, const char* name, const char* summary, Number& count) {
  add_value(command, name, "N", summary, [&count, name](const std::string& text) {
    count = static_cast<Number>(parse_count(text, name, std::numeric_limits<Number>::max()));
  });
}

void add_board_options(CLI::App& command, debugger::Options& options) {
  add_text(command, "--board", "FILE", "Parts, ranges and own primitives (board.toml beside it)",
           options.board);
  add_text(command, "--rules", "FILE", "How inputs depend on outputs", options.rules);
}

void add_program_options(CLI::App& command, debugger::Options& options, const char* what) {
  add_text(command, "PROGRAM", "", what, options.program)->required();
  const auto invoke = [&](const std::vector<std::string>& words) {
    options.invocation.name = words.front();
    for (const std::string& word : std::span(words).subspan(1))
      options.invocation.arguments.emplace_back(trim(word));
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--invoke", invoke, "The export to run, instead of main, _start, Main or _main")
      ->type_name("NAME ARG");
  add_board_options(command, options);
}

void add_device_options(CLI::App& command, Request& request) {
  debugger::Options& options = request.options;
  add_text(command, "--device", "sim|PATH|tcp:HOST:PORT", "Where the program runs (sim)",
           options.device);
  add_count(command, "--baud", "The serial line's speed (115200)", options.baud);
  add_value(command, "--seed", "N", "Give unset simulated inputs random legal values",
            [&](const std::string& text) { options.seed = parse_count(text, "--seed"); });
  add_value(command, "--speed", "X", "Of simulated delays: 1 is real time, 0 takes none",
            [&](const std::string& text) { request.speed = parse_amount(text, "--speed"); });
}

void add_source_options(CLI::App& command, symbols::Options& options) {
  const auto map_sources = [&](const std::vector<std::string>& pairs) {
    for (const std::string& pair : pairs) {
      const size_t sign = pair.find('=');
      if (sign == std::string::npos) fail("--source-prefix needs OLD=NEW, not '{}'", pair);
      options.source_prefixes.emplace_back(pair.substr(0, sign), pair.substr(sign + 1));
    }
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--source-prefix", map_sources, "Sources that were built under OLD are now under NEW")
      ->type_name("OLD=NEW")
      ->allow_extra_args(false);
}

void add_session_options(CLI::App& command, Request& request) {
  constexpr int kMegabyteBits = 20;
  debugger::Options& options = request.options;
  add_device_options(command, request);
  add_source_options(command, options.symbols);
  add_text(command, "--checkpoints", "auto|io|never|every:N",
           "When the device sends its state (auto)", options.checkpoints);
  add_text(command, "--recording", "FILE", "Keep the tree in this file; go on from it if it exists",
           options.recording);
  add_value(command, "--history-limit", "MB", "Pause when the history has grown this large",
            [&](const std::string& text) {
              options.history_bytes =
                  parse_count(text, "--history-limit", SIZE_MAX >> kMegabyteBits) << kMegabyteBits;
            });
}

void add_debugging_options(CLI::App& command, Request& request) {
  add_program_options(command, request.options, "A .wasm or .wat file, or a recording");
  add_session_options(command, request);
}

void add_run(CLI::App& app, Request& request) {
  CLI::App& command = add_subcommand(app, request, "run", "Run a program, with no history", [&] {
    return run(request.options_for(isatty(STDOUT_FILENO) != 0));
  });
  add_program_options(command, request.options, "A .wasm or .wat file");
  add_device_options(command, request);
}

void add_debug(CLI::App& app, Request& request) {
  CLI::App& command = add_subcommand(
      app, request, "debug", "Debug at a prompt, or by piped commands",
      [&] { return debug(request.options_for(isatty(STDIN_FILENO) != 0), request.as_json); });
  add_debugging_options(command, request);
  command.add_flag("--json", request.as_json, "Answer each command with one line of JSON");
}

void add_page_options(CLI::App& command, server::Settings& page) {
  add_count(command, "--port", "The port on 127.0.0.1 (any free one)", page.port);
  command.add_flag_callback(
      "--no-open", [&] { page.open_browser = false; }, "Only print the URL");
}

void add_ui(CLI::App& app, Request& request) {
  CLI::App& command = add_subcommand(app, request, "ui", "Debug in the browser", [&] {
    server::serve(request.options_for(true), request.page);
    return 0;
  });
  add_debugging_options(command, request);
  add_page_options(command, request.page);
}

void add_explore(CLI::App& app, Request& request) {
  CLI::App& command =
      add_subcommand(app, request, "explore", "Search for inputs that lead to a trap", [&] {
        Words words(request.target);
        const explore::Bounds bounds = take_bounds(words, request.bounds);
        return explore_headless(request.options, words.take_path(), bounds, request.as_json);
      });
  explore::Bounds& bounds = request.bounds;
  add_program_options(command, request.options, "A .wasm or .wat file");
  const auto take_target = [&](const std::vector<std::string>& words) {
    request.target = fmt::to_string(fmt::join(words, " "));
  };
  command
      .add_option_function<std::vector<std::string>>(
          "TARGET", take_target, "trap (the default), FILE:LINE, a function or an expression")
      ->type_name("");
  add_count(command, "--inputs", "The most readings on one path", bounds.inputs);
  add_count(command, "--steps", "The most instructions on one path", bounds.steps);
  add_count(command, "--interrupts", "The most interrupts on one path", bounds.interrupts);
  add_value(command, "--seconds", "S", "When to give up",
            [&](const std::string& text) { bounds.seconds = parse_amount(text, "--seconds"); });
  add_text(command, "--recording", "FILE", "Where to keep what is found (NAME.everett)",
           request.options.recording);
  add_source_options(command, request.options.symbols);
  command.add_flag("--json", request.as_json, "Print the answer as one line of JSON");
  command.footer("Exit status: 1 if found, 0 if there is none within the bounds, 3 if it gave up.");
}

void add_dap(CLI::App& app, Request& request) {
  add_subcommand(app, request, "dap", "Serve an editor on standard input and output", [] {
    dap::serve_stdio();
    return 0;
  });
}

void add_devices(CLI::App& app, Request& request) {
  add_subcommand(app, request, "devices", "List the serial ports", list_devices);
}

int show_demo(Request& request) {
  if (request.lists_examples) {
    write_to(stdout, list_examples());
    return 0;
  }
  const Example example = find_example(request.example);
  request.options.program = example.program;
  if (!request.as_json) write_to(stderr, example.guide + "\n\n");
  if (request.at_prompt || request.as_json)
    return debug(request.options_for(isatty(STDIN_FILENO) != 0), request.as_json);
  write_to(stderr, "Opening the page. For a prompt that takes those commands, add --terminal.\n");
  server::serve(request.options_for(true), request.page);
  return 0;
}

void add_demo(CLI::App& app, Request& request) {
  CLI::App& command = add_subcommand(app, request, "demo", "Debug one of the examples",
                                     [&] { return show_demo(request); });
  add_text(command, "NAME", "", "The example (light-sensor)", request.example);
  command.add_flag("--list", request.lists_examples, "List the examples");
  command.add_flag("--terminal", request.at_prompt, "At the prompt, instead of in the browser");
  command.add_flag("--json", request.as_json, "As --terminal, with one line of JSON an answer");
  add_board_options(command, request.options);
  add_session_options(command, request);
  add_page_options(command, request.page);
}

void add_init(CLI::App& app, Request& request) {
  CLI::App& command = add_subcommand(app, request, "init", "Start a project", [&] {
    write_to(stdout, init_project(request.project, request.language));
    return 0;
  });
  add_text(command, "DIR", "", "Its folder, which may exist already", request.project)->required();
  add_text(command, "--language", "assemblyscript|c|rust", "What it is written in (assemblyscript)",
           request.language);
}

// What the installer and the shells ask for, which is no business of the help's.
bool describe_command_line(const CLI::App& app, const std::vector<std::string>& arguments) {
  if (arguments.front() == "man-page") {
    write_to(stdout, man_page(app));
    return true;
  }
  if (arguments.front() != "complete") return false;
  for (const auto& word : complete_command_line(app, {arguments.begin() + 1, arguments.end()}))
    write_to(stdout, word + "\n");
  return true;
}

// CLI11 would take these numbers for options.
void shield_negative_floats(std::vector<std::string>& arguments) {
  for (std::string& word : arguments) {
    if (word == "-inf" || word == "-nan" || word.starts_with("-.")) word.insert(0, " ");
  }
}

void require_subcommand(const CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* each : app.get_subcommands({})) names.push_back(each->get_name());
  if (word.starts_with('-') || std::ranges::find(names, word) != names.end()) return;
  const bool is_file = word.find('.') != std::string::npos;
  fail(
      "there is no command '{}'.{} 'everett --help' lists them", word,
      is_file ? fmt::format(" Did you mean 'everett debug {}'?", word) : did_you_mean(word, names));
}

int parse_and_act(std::vector<std::string> arguments) {
  CLI::App app("A multiverse debugger for WebAssembly on microcontrollers.", "everett");
  app.set_version_flag("--version", "everett " EVERETT_VERSION);
  app.require_subcommand(1);
  app.get_formatter()->column_width(28);
  Request request;
  for (const auto add :
       {add_run, add_debug, add_ui, add_explore, add_dap, add_devices, add_demo, add_init})
    add(app, request);

  if (arguments.empty()) {
    write_to(stderr, app.help());
    return kBadInput;
  }
  if (describe_command_line(app, arguments)) return 0;
  require_subcommand(app, arguments.front());
  const std::string help = arguments.front().starts_with('-') ? "" : arguments.front() + " ";
  shield_negative_floats(arguments);
  std::ranges::reverse(arguments);
  try {
    app.parse(arguments);
  } catch (const CLI::Success& asked_for_text) {
    return app.exit(asked_for_text);
  } catch (const CLI::ParseError& error) {
    fail("{}. See 'everett {}--help'", error.what(), help);
  }
  return request.action();
}

}  // namespace

int run_command_line(std::vector<std::string> arguments) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a file that may not grow is an error like a full disk
  try {
    const int status = parse_and_act(std::move(arguments));
    if (std::ferror(stdout) != 0) fail("standard output could not be written");
    return status;
  } catch (const std::exception& error) {
    write_to(stderr, fmt::format("everett: {}\n", printable(cause_of(error))));
    return kBadInput;
  }
}

}  // namespace everett::cli
