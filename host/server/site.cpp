#include "host/server/site.hpp"

#include <unistd.h>

#include <array>
#include <cstring>

#include "host/base/error.hpp"
#include "host/server/page_files.hpp"

namespace everett::server {
namespace {

constexpr size_t kTokenBytes = 16;

// Any other name could be one that a web site has pointed at this machine. The port is free, so
// that it can be forwarded.
bool is_loopback_name(std::string_view host) {
  const size_t colon = host.find_last_not_of("0123456789");
  if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

// Takes the same time wherever the two differ.
bool same_secret(std::string_view given, std::string_view secret) {
  if (given.size() != secret.size()) return false;
  int difference = 0;
  for (size_t i = 0; i < secret.size(); ++i) difference |= given[i] ^ secret[i];
  return difference == 0;
}

Site::Reply refusal(unsigned status, const char* why) { return {.status = status, .body = why}; }

std::string with_token(std::string_view page, const std::string& token) {
  constexpr std::string_view kBlank = "{token}";
  std::string text(page);
  for (size_t at = 0; (at = text.find(kBlank, at)) != std::string::npos;)
    text.replace(at, kBlank.size(), token);
  return text;
}

}  // namespace

Site::Site() {
  std::array<uint8_t, kTokenBytes> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0)
    fail("cannot draw a token for the page: {}", std::strerror(errno));
  for (const uint8_t byte : bytes) token_ += fmt::format("{:02x}", byte);
}

bool Site::has_token(std::string_view target) const {
  constexpr std::string_view kName = "?token=";
  const size_t at = target.find(kName);
  if (at == std::string_view::npos) return false;
  const std::string_view given = target.substr(at + kName.size());
  return same_secret(given.substr(0, given.find('&')), token_);
}

Site::Reply Site::answer(const Request& request) const {
  if (!is_loopback_name(request.host))
    return refusal(403, "Everett answers only at 127.0.0.1 and localhost.\n");
  if (!request.origin.empty() && request.origin != fmt::format("http://{}", request.host))
    return refusal(403, "Everett answers only to its own page.\n");
  if (!has_token(request.target))
    return refusal(403, "Open the whole address that Everett printed, with its token.\n");
  if (!request.is_get) return refusal(405, "Only GET is served.\n");

  const std::string_view path = request.target.substr(0, request.target.find('?'));
  if (path == "/") return {200, "text/html; charset=utf-8", with_token(page_html(), token_)};
  if (path == "/page.js") return {200, "text/javascript; charset=utf-8", page_script()};
  if (path == "/page.css") return {200, "text/css; charset=utf-8", page_style()};
  if (path == "/dap")
    return {.status = 426, .body = "This is a WebSocket.\n", .opens_socket = true};
  return refusal(404, "There is no such page.\n");
}

}  // namespace everett::server
