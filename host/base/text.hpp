#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace everett {

// A text file as UTF-8 with "\n" line ends. Reads UTF-8 with or without a byte-order mark, UTF-16
// of either order with or without one, and takes bytes that are not UTF-8 as Latin-1.
std::string decode_text(std::string_view bytes);

// Keeps valid UTF-8 and reads any other byte as Latin-1, so that the result can go into JSON.
std::string to_utf8(std::string_view bytes);

// The candidate that `word` is most likely a typing mistake for.
std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates);

// " Did you mean 'x'?", or nothing.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace everett
