#include <kezuri/conformance.hpp>

using namespace kezuri;

int main(int count, char** arguments) {
  if (count != 2) return 2;  // It takes the plugin's library.
  const Plugin plugin = load_plugin(arguments[1]);
  Settings options;
  options.set("pitch", 5);
  Task task;
  task.file = "mound.heights";
  std::vector<Finding> trials = check_reader(plugin, task.file, options);

  // The sample has nine columns and seven rows, and is 4 high.
  const Vec3 size = PluginInstance(plugin, options).read(task).mesh.bounds().size();
  trials.push_back({.severity = size == Vec3{40, 30, 4} ? Severity::note : Severity::error,
                    .message = "the sample's size",
                    .code = "size"});
  return print_trials(trials) ? 0 : 1;
}
