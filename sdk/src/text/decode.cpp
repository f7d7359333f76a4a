#include <iconv.h>

#include <cerrno>
#include <cstring>

#include "kezuri/findings.hpp"
#include "kezuri/text.hpp"

namespace kezuri {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::string_view replacement = "\xEF\xBF\xBD";

unsigned byte_at(std::string_view bytes, std::size_t index) {
  return index < bytes.size() ? static_cast<unsigned char>(bytes[index]) : 0U;
}

bool within(unsigned byte, unsigned low, unsigned high) { return byte >= low && byte <= high; }

/// The length of the well-formed sequence of two to four bytes at `at`, or 0.
std::size_t utf8_length(std::string_view bytes, std::size_t at) {
  const unsigned lead = byte_at(bytes, at);
  const unsigned second = byte_at(bytes, at + 1);
  if (!within(lead, 0xC2, 0xF4)) return 0;
  if ((lead == 0xE0 && second < 0xA0) || (lead == 0xED && second > 0x9F) ||
      (lead == 0xF0 && second < 0x90) || (lead == 0xF4 && second > 0x8F)) {
    return 0;
  }
  const std::size_t count = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  for (std::size_t i = 1; i < count; ++i) {
    if (!within(byte_at(bytes, at + i), 0x80, 0xBF)) return 0;
  }
  return count;
}

struct Utf8Census {
  std::size_t sequences = 0, strays = 0;
};

Utf8Census utf8_census(std::string_view bytes) {
  Utf8Census census;
  std::size_t at = 0;
  while (at < bytes.size()) {
    std::uint64_t eight = UINT64_MAX;
    if (at + 8 <= bytes.size()) std::memcpy(&eight, bytes.data() + at, 8);
    std::size_t step = 8;
    if ((eight & 0x8080808080808080ULL) != 0) {
      step = byte_at(bytes, at) < 0x80 ? 1 : utf8_length(bytes, at);
      if (step != 1) ++(step == 0 ? census.strays : census.sequences);
    }
    at += std::max<std::size_t>(step, 1);
  }
  return census;
}

/// Western text often spells valid Shift-JIS by chance, but hardly ever kana or common kanji.
bool is_shift_jis(std::string_view bytes) {
  bool japanese = false;
  int half_width_run = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const unsigned lead = byte_at(bytes, at);
    half_width_run = within(lead, 0xA1, 0xDF) ? half_width_run + 1 : 0;
    japanese = japanese || half_width_run >= 3;
    if (lead < 0x80 || half_width_run > 0) continue;
    const unsigned trail = byte_at(bytes, ++at);
    if (!within(lead, 0x81, 0x9F) && !within(lead, 0xE0, 0xFC)) return false;
    if (!within(trail, 0x40, 0xFC) || trail == 0x7F) return false;
    const bool could_be_punctuation = within(lead, 0x91, 0x97) || within(lead, 0x84, 0x85);
    const bool beside_more = trail >= 0x80 || byte_at(bytes, at + 1) >= 0x80;
    japanese = japanese || (lead <= 0x9F && (!could_be_punctuation || beside_more));
  }
  return japanese;
}

struct Encoding {
  const char* name = nullptr;  ///< Null for sound UTF-8.
  std::size_t mark = 0;
  std::size_t unit = 1;
};

/// Without a mark, UTF-16 shows by the zero in every other byte of its ASCII characters.
const char* unmarked_utf16(std::string_view bytes) {
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 512);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    const bool first = bytes[2 * i] != 0;
    const bool second = bytes[2 * i + 1] != 0;
    little += first && !second ? 1 : 0;
    big += second && !first ? 1 : 0;
  }
  if (little * 2 > pairs) return "UTF-16LE";
  return big * 2 > pairs ? "UTF-16BE" : nullptr;
}

Encoding encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {"UTF-32LE", 4, 4};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {"UTF-32BE", 4, 4};
  if (bytes.starts_with("\xFF\xFE")) return {"UTF-16LE", 2, 2};
  if (bytes.starts_with("\xFE\xFF")) return {"UTF-16BE", 2, 2};
  if (const char* name = unmarked_utf16(bytes)) return {name, 0, 2};
  const auto [sequences, strays] = utf8_census(bytes);
  if (strays == 0) return {};
  // A stray byte must not turn the rest of a UTF-8 file into another encoding.
  if (bytes.starts_with(utf8_mark) || sequences > strays) return {"UTF-8"};
  if (is_shift_jis(bytes)) return {"CP932"};
  return {sequences == strays ? "UTF-8" : "CP1252"};
}

/// iconv would let through sequences that lie past the end of Unicode.
std::string without_strays(std::string_view bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t count = byte_at(bytes, at) < 0x80 ? 1 : utf8_length(bytes, at);
    text += count == 0 ? replacement : bytes.substr(at, count);
    at += std::max<std::size_t>(count, 1);
  }
  return text;
}

/// What the encoding does not define becomes U+FFFD.
std::string converted(std::string& bytes, const Encoding& encoding) {
  if (encoding.name == "UTF-8"sv) return without_strays(bytes);
  iconv_t converter = iconv_open("UTF-8", encoding.name);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw BadInput(std::string("this system cannot decode ") + encoding.name +
                   "; save the file as UTF-8");
  }
  std::string text;
  char* in = bytes.data() + encoding.mark;
  std::size_t left = bytes.size() - encoding.mark;
  std::array<char, 16384> buffer{};
  while (left > 0) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const bool stuck = iconv(converter, &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(buffer.data(), out);
    if (stuck) {
      const std::size_t skipped = std::min(encoding.unit, left);
      in += skipped;
      left -= skipped;
      text += replacement;
    }
  }
  iconv_close(converter);
  return text;
}

/// Tape and some transfer programs end a line with CR CR LF or LF CR CR; each is one line end.
void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  const bool has_line_feeds = text.find('\n') != std::string::npos;
  bool after_line_feed = kept > 0 && text[kept - 1] == '\n';
  for (std::size_t at = kept; at < text.size();) {
    if (text[at] != '\r') {
      after_line_feed = text[at] == '\n';
      text[kept++] = text[at++];
      continue;
    }
    const std::size_t end = std::min(text.find_first_not_of('\r', at), text.size());
    const bool beside_line_feed = has_line_feeds && (after_line_feed || text[end] == '\n');
    for (; at < end; ++at) {
      if (!beside_line_feed) text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes) {
  const Encoding encoding = encoding_of(bytes);
  if (encoding.name != nullptr) bytes = converted(bytes, encoding);
  // Each program that converts a file may add a mark of its own.
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(utf8_mark)) marks += utf8_mark.size();
  bytes.erase(0, marks);
  unify_line_ends(bytes);
  // DOS marked the end of a file with Ctrl-Z.
  while (bytes.ends_with('\x1A')) bytes.pop_back();
  return bytes;
}

}  // namespace kezuri
