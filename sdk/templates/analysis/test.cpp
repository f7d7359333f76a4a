#include <kezuri/conformance.hpp>
#include <kezuri/program.hpp>

using namespace kezuri;

int main(int count, char** arguments) {
  if (count != 2) return 2;  // It takes the plugin's library.
  const Plugin plugin = load_plugin(arguments[1]);
  std::vector<Finding> trials = check_analysis(plugin);

  // 300 mm at 200 mm/min take a minute and a half.
  Task task;
  task.program = read_nc({"T1 M6\nG0 X0 Y0 Z0\nG1 X300 F200\nM2\n"});
  const auto use = PluginInstance(plugin, {}).analyze(task).figures.number("longest_use_min");
  trials.push_back({.severity = use == 1.5 ? Severity::note : Severity::error,
                    .message = "the time of one straight cut",
                    .code = "minutes"});
  return print_trials(trials) ? 0 : 1;
}
