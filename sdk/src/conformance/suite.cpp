#include "conformance/suite.hpp"

#include <dlfcn.h>

#include <cstdio>
#include <set>

#include "kezuri/text.hpp"

namespace kezuri::trials {
namespace {

template <class Items>
std::string bytes_of(const Items& items) {
  return std::to_string(items.size()) +
         std::string(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(items[0]));
}

std::string spelled(const Value& value) {
  std::string text = value.name + bytes_of(value.numbers);
  for (const std::string& word : value.texts) text += word + '\n';
  return text;
}

void check_default(const Option& option, const Value& fallback) {
  for (const double number : fallback.numbers) {
    const bool low = option.minimum_excluded ? number <= option.minimum : number < option.minimum;
    require(!low && !(number > option.maximum),
            "the default of '" + option.name + "' is outside its range");
  }
  for (const std::string& text : fallback.texts) {
    require(option.choices.empty() || std::ranges::count(option.choices, text) > 0,
            "the default of '" + option.name + "' is not one of its choices");
  }
}

std::string check_declarations(const Plugin& plugin) {
  require(!plugin.summary.empty(), "it has no summary");
  std::set<std::string> names;
  for (const Option& option : plugin.options) {
    require(names.insert(option.name).second, "it declares '" + option.name + "' twice");
    require(!option.help.empty(), "the option '" + option.name + "' has no help");
    if (option.fallback && !option.is_required) check_default(option, *option.fallback);
  }
  return "each option has its help, and a default that it allows";
}

}  // namespace

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw Failure(Status::fault, otherwise);
}

void require_kind(const Plugin& plugin, PluginKind kind) {
  if (plugin.kind != kind) throw BadInput("'" + plugin.name + "' is another kind of plugin");
}

Context muted(const Context& context) {
  Context silent = context.quiet();
  silent.report = [](const Finding&) {};
  return silent;
}

std::string place(Vec3 point) {
  return "X" + format_number(point.x, 3) + " Y" + format_number(point.y, 3) + " Z" +
         format_number(point.z, 3);
}

std::string fingerprint(const Part& part) {
  std::string text = bytes_of(part.mesh.vertices) + bytes_of(part.mesh.triangles) +
                     bytes_of(std::array{part.unit, part.deviation});
  for (const auto& contour : part.contours) text += bytes_of(contour);
  return text;
}

std::string fingerprint(const ToolPath& path) {
  return bytes_of(path.moves) + spelled({.texts = path.notes});
}

std::string fingerprint(const Analysis& analysis) {
  std::string text;
  for (const auto& figure : analysis.figures.values()) text += spelled(figure.second);
  for (const Table& table : analysis.tables) {
    text += table.name + fingerprint(Part{table.mesh});
    for (const Value& column : table.columns) text += spelled(column);
  }
  return text;
}

Suite::Suite(const Plugin& plugin, PluginKind kind, const Settings& settings,
             const Context& context)
    : plugin_(plugin), settings_(settings), context_(muted(context)) {
  require_kind(plugin, kind);
  for (const Option& option : plugin.options) {
    if (option.is_required && settings.find(option.name) == nullptr)
      throw BadInput("the option '" + option.name + "' is required; add it to the settings");
  }
  attempt("declarations", Refusing::fails, [&] { return check_declarations(plugin); });
}

PluginInstance Suite::ready_for(const Task& task) const {
  PluginInstance instance(plugin_, settings_, context_);
  instance.check(task);
  return instance;
}

Task Suite::task_for(Job job) const {
  Task task;
  static_cast<Context&>(task) = context_;
  task.job = std::move(job);
  if (task.job.operations.empty()) return task;
  task.operation_index = task.job.operations.size() - 1;
  if (plugin_.kind == PluginKind::strategy || plugin_.tolerance_weight > 0)
    task.tolerance = task.operation().tolerance / 2;
  return task;
}

bool Suite::attempt(const std::string& name, Refusing refusing,
                    const std::function<std::string()>& work) {
  Finding finding{.severity = Severity::note, .code = name};
  try {
    finding.message = work();
  } catch (const Failure& failure) {
    context_.stop_if_cancelled();
    const bool refused = failure.status() != Status::fault && failure.status() != Status::cancelled;
    if (!refused || refusing == Refusing::fails) finding.severity = Severity::error;
    finding.message = (refused ? "refused: " : "") + std::string(failure.what());
  }
  findings.push_back(finding);
  return finding.severity != Severity::error;
}

void Suite::attempt_repeats(
    const Task& task, const std::function<std::string(const PluginInstance&, const Task&)>& run) {
  std::string first;
  const bool steady = attempt("repeated", Refusing::fails, [&] {
    const PluginInstance instance = ready_for(task);
    const auto run_on = [&](unsigned threads) {
      std::string said;
      Task counted = task;
      counted.threads = threads;
      counted.report = [&](const Finding& finding) { said += finding.message; };
      const std::string result = run(instance, counted);
      return std::pair{result, said};
    };
    const auto alone = run_on(1);
    require(run_on(4) == alone, "a second run, on four threads, gives another result");
    first = alone.first;
    return "the same on one thread and on four";
  });
  if (!steady) return;
  attempt("cancelled", Refusing::fails, [&] {
    const PluginInstance instance = ready_for(task);
    Task stopped = task;
    stopped.cancelled = [] { return true; };
    try {
      require(run(instance, stopped) == first, "when cancelled, it passes off part of a result");
    } catch (const Failure& failure) {
      if (failure.status() != Status::cancelled) throw;
      return "it stops";
    }
    require(plugin_.kind != PluginKind::strategy, "it runs on; call task.stop_if_cancelled()");
    return "it finishes";
  });
}

}  // namespace kezuri::trials

namespace kezuri {

Plugin load_plugin(const std::string& library) {
  // The loader would look for a bare name among the system's libraries.
  const std::string file = library.find('/') == std::string::npos ? "./" + library : library;
  void* handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = handle == nullptr ? nullptr : dlsym(handle, KZ_ENTRY_SYMBOL);
  if (entry == nullptr) throw BadInput(dlerror());
  const std::vector<Plugin> plugins =
      plugins_in(reinterpret_cast<const kz_library* (*)()>(entry)());
  if (plugins.empty()) throw BadInput("'" + library + "' holds no plugin");
  return plugins.front();
}

bool print_trials(const std::vector<Finding>& findings) {
  bool passed = !findings.empty();
  for (const Finding& finding : findings) {
    const bool failed = finding.severity == Severity::error;
    const std::string line = finding.line > 0 ? "line " + std::to_string(finding.line) + ": " : "";
    std::printf("%-13s %-6s  %s%s\n", finding.code.c_str(), failed ? "FAILED" : "ok", line.c_str(),
                finding.message.c_str());
    passed = passed && !failed;
  }
  return passed;
}

}  // namespace kezuri
