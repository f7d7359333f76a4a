#include <kezuri/conformance.hpp>

using namespace kezuri;

int main(int count, char** arguments) {
  if (count != 2) return 2;  // It takes the plugin's library.
  Settings options;
  options.set("stepover", 1.5);
  // If your strategy needs another part or tool, change them in this job.
  const Job job = conformance_job();
  return print_trials(check_strategy(load_plugin(arguments[1]), options, job)) ? 0 : 1;
}
