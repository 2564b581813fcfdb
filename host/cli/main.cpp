#include "host/cli/command_line.hpp"

int main(int argc, char** argv) { return everett::cli::run_command_line({argv + 1, argv + argc}); }
