// Prints the primitive table, a row a line, with tabs between its columns.

#include <cstdio>

#include "device/io/primitives.hpp"

int main() {
  for (const everett::io::Primitive& row : everett::io::primitives()) {
    std::printf("%s\t%s\t%s\t%s\n", row.module, row.names, row.parameters, row.signatures);
  }
}
