#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "conformance/suite.hpp"
#include "kezuri/text.hpp"

namespace kezuri::trials {
namespace {

namespace fs = std::filesystem;

/// Reads other contents under the sample's extension, from a folder that is removed afterwards.
class Copies {
 public:
  Copies(const Suite& suite, Task task) : suite_(suite), task_(std::move(task)) {
    std::string folder = fs::temp_directory_path() / "kezuri-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) throw BadInput("cannot make the folder " + folder);
    task_.file = folder + "/型 " + fs::path(task_.file).filename().string();
  }
  ~Copies() {
    std::error_code ignored;
    fs::remove_all(fs::path(task_.file).parent_path(), ignored);
  }
  Copies(const Copies&) = delete;
  Copies& operator=(const Copies&) = delete;

  /// Nothing if the reader calls it bad input. With no `contents` there is no file.
  std::optional<Part> read(const std::optional<std::string>& contents) const {
    fs::remove(task_.file);
    if (contents && !(std::ofstream(task_.file, std::ios::binary) << *contents << std::flush))
      throw BadInput("cannot write " + task_.file);
    try {
      Part part = suite_.ready_for(task_).read(task_);
      require_shape(part);
      return part;
    } catch (const Failure& failure) {
      if (failure.status() != Status::bad_input) throw;
      return std::nullopt;
    }
  }

  static void require_shape(const Part& part) {
    require(!part.mesh.empty() || !part.contours.empty(),
            "it gives an empty part; throw BadInput to say why");
  }

 private:
  const Suite& suite_;
  Task task_;
};

bool is_plain_text(const std::string& bytes) {
  return std::ranges::all_of(
      bytes, [](char c) { return c == '\n' || c == '\t' || (c >= ' ' && c <= '~'); });
}

std::string as_windows_saves_it(const std::string& text) {
  std::string saved = "\xEF\xBB\xBF";
  for (const char c : text) saved += c == '\n' ? "\r\n" : std::string(1, c);
  return saved;
}

void attempt_copies(Suite& suite, const Task& task, const std::string& expected) {
  const Copies copies(suite, task);
  const std::string bytes = read_bytes(task.file);
  const auto must_refuse = [&](const char* name, const std::optional<std::string>& contents) {
    suite.attempt(name, Suite::Refusing::fails, [&] {
      require(!copies.read(contents), "it gives a part; throw BadInput");
      return "it is bad input";
    });
  };
  must_refuse("missing", std::nullopt);
  must_refuse("empty", "");
  must_refuse("foreign", "<html><body>Not found</body></html>\n");

  suite.attempt("damaged", Suite::Refusing::fails, [&] {
    constexpr std::size_t places = 12;
    int refused = 0;
    for (std::size_t k = 0; k < places && !bytes.empty(); ++k) {
      const std::size_t at = bytes.size() * k / places;
      std::string spoilt = bytes;
      spoilt[at] = '?';
      for (const std::string& copy : {bytes.substr(0, at + 1), spoilt})
        refused += copies.read(copy) ? 0 : 1;
    }
    return std::to_string(refused) + " of " + std::to_string(2 * places) +
           " copies are bad input, and none is a fault";
  });
  if (!is_plain_text(bytes)) return;
  suite.attempt("windows", Suite::Refusing::fails, [&] {
    const std::optional<Part> part = copies.read(as_windows_saves_it(bytes));
    require(part && fingerprint(*part) == expected,
            "a byte-order mark and CRLF change the result; use read_text");
    return "the same part with a byte-order mark and CRLF";
  });
}

}  // namespace
}  // namespace kezuri::trials

namespace kezuri {

std::vector<Finding> check_reader(const Plugin& reader, const std::string& sample,
                                  const Settings& settings, const Context& context) {
  using namespace trials;
  Suite suite(reader, PluginKind::reader, settings, context);
  Task task = suite.task_for({});
  task.file = sample;
  task.tolerance = reader.tolerance_weight > 0 ? 0.01 : 0;
  Part part;
  const bool read = suite.attempt("sample", Suite::Refusing::fails, [&] {
    const auto opens = [&](const std::string& extension) {
      return extension.starts_with('.') && lower_case(sample).ends_with(lower_case(extension));
    };
    require(std::ranges::any_of(reader.extensions, opens),
            "none of its extensions, which start with a dot, is the sample's");
    part = suite.ready_for(task).read(task);
    Copies::require_shape(part);
    return std::to_string(part.mesh.triangles.size()) + " triangles and " +
           std::to_string(part.contours.size()) + " contours";
  });
  if (!read) return suite.findings;
  suite.attempt_repeats(task, [](const PluginInstance& plugin, const Task& again) {
    return fingerprint(plugin.read(again));
  });
  attempt_copies(suite, task, fingerprint(part));
  return suite.findings;
}

}  // namespace kezuri
