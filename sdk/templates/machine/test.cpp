#include <kezuri/conformance.hpp>

using namespace kezuri;

int main(int count, char** arguments) {
  if (count != 2) return 2;  // It takes the plugin's library.
  const Plugin plugin = load_plugin(arguments[1]);
  Settings keys;
  keys.set({"b_axis", {5, -40}});
  keys.set({"c_axis", {8, 3}});
  std::vector<Finding> trials = check_machine(plugin, keys);

  // Those trials show that `post` and `pose` agree. Only a position that you work out, or measure
  // on the machine, shows that they are right. At B90 C90, a tip 50 mm over the B axis lies
  // 47 mm along the part's Y from the C axis, level with the B axis.
  const Pose pose = PluginInstance(plugin, keys).pose({5, 3, 10, 0, 90, 90}, 0);
  const bool right = length(pose.tip - Vec3{8, 50, -40}) + length(pose.axis - Vec3{0, 1, 0}) < 1e-9;
  trials.push_back({.severity = right ? Severity::note : Severity::error,
                    .message = "the tool's place at B90 C90",
                    .code = "pose"});
  return print_trials(trials) ? 0 : 1;
}
