#include "host/server/page_files.hpp"

// The assembler reads the files, which is far quicker than compiling them as arrays.
#define EVERETT_EMBED(symbol, file)                                                          \
  asm(".pushsection .rodata\n.global " #symbol "\n" #symbol ":\n.incbin \"" EVERETT_PAGE_DIR \
      "/" file "\"\n.byte 0\n.popsection")

EVERETT_EMBED(everett_page_html, "index.html");
EVERETT_EMBED(everett_page_script, "page.js");
EVERETT_EMBED(everett_page_style, "page.css");

extern "C" const char everett_page_html[], everett_page_script[], everett_page_style[];

namespace everett::server {

const char* page_html() { return everett_page_html; }
const char* page_script() { return everett_page_script; }
const char* page_style() { return everett_page_style; }

}  // namespace everett::server
