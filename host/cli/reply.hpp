#pragma once

#include <nlohmann/json.hpp>

namespace everett::cli {

using Json = nlohmann::ordered_json;

// A command's answer, for programs and for people.
struct Reply {
  Json fields = Json::object();
  std::string text;
  // A further field, written out already, for a list that would be many times larger as a Json.
  std::string long_field;
};

// On one line. Bytes that are not UTF-8 are replaced.
inline std::string dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// {"ok":...} and then the reply's fields, with a newline.
inline std::string json_line(bool ok, const Reply& reply) {
  Json all{{"ok", ok}};
  all.update(reply.fields);
  std::string line = dump(all);
  if (!reply.long_field.empty()) line.insert(line.size() - 1, "," + reply.long_field);
  return line += '\n';
}

}  // namespace everett::cli
