#pragma once

// The built page, kept in the program.
namespace everett::server {

const char* page_html();
const char* page_script();
const char* page_style();

}  // namespace everett::server
