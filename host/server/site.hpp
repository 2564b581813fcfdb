#pragma once

#include <string>
#include <string_view>

namespace everett::server {

// What the server answers to an HTTP request, and whom it refuses.
class Site {
 public:
  struct Request {
    bool is_get = false;
    std::string_view target;
    std::string_view host;
    std::string_view origin;  // empty if there is none
  };

  struct Reply {
    unsigned status = 200;
    std::string_view type = "text/plain; charset=utf-8";
    std::string body;
    bool opens_socket = false;  // the request may be upgraded to the adapter's WebSocket
  };

  // The page loads only its own files, and cannot be framed.
  static constexpr const char* kContentPolicy =
      "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; font-src data:; "
      "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
      "frame-ancestors 'none'";

  Site();  // draws the token

  const std::string& token() const { return token_; }
  Reply answer(const Request& request) const;

 private:
  bool has_token(std::string_view target) const;

  std::string token_;
};

}  // namespace everett::server
