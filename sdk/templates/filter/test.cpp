#include <kezuri/conformance.hpp>

using namespace kezuri;

int main(int count, char** arguments) {
  if (count != 2) return 2;  // It takes the plugin's library.
  const Plugin plugin = load_plugin(arguments[1]);
  Settings options;
  options.set("max_descent", 300);
  std::vector<Finding> trials = check_filter(plugin, options);

  // This ramp sinks 3 mm in a length of 5 mm, so 300 mm/min downward is 500 mm/min along it.
  ToolPath ramp;
  ramp.rapid({0, 0, 3});
  ramp.line({4, 0, 0}, 2000);
  Task task;
  task.job = conformance_job();
  task.job.operations[0].moves = ramp.moves;
  const double feed = PluginInstance(plugin, options).path(task).moves.at(1).feed;
  trials.push_back({.severity = std::abs(feed - 500) < 1e-9 ? Severity::note : Severity::error,
                    .message = "the feed on a ramp",
                    .code = "ramp"});
  return print_trials(trials) ? 0 : 1;
}
