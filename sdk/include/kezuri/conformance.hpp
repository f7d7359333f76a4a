// The checks that every plugin must pass. docs/plugins.md lists the trials.
//
// Each trial gives a note or errors, whose `code` is its name. `settings` are the plugin's options;
// those left out take their defaults. A plugin of another kind is bad input.
#pragma once

#include "kezuri/host.hpp"

namespace kezuri {

/// The first plugin of a library, which stays loaded. Throws BadInput with the loader's reason.
Plugin load_plugin(const std::string& library);

/// Prints one line for each finding, and says whether there were any and none was an error.
bool print_trials(const std::vector<Finding>& findings);

/// A plate with a cone and a thin rib, in a block of stock. Its one operation has a 6 mm ball, and
/// moves that filters and analyses are tried on. Change it to give a plugin what it needs.
Job conformance_job();

/// Reads `sample`, a small sound file, and then missing, damaged and re-saved copies of it.
std::vector<Finding> check_reader(const Plugin& reader, const std::string& sample,
                                  const Settings& settings = {}, const Context& context = {});

/// Plans the job's last operation, and then the same with other tools and surroundings, which the
/// strategy may refuse. Moves that tilt the tool are left for `verify` to judge.
std::vector<Finding> check_strategy(const Plugin& strategy, const Settings& settings = {},
                                    const Job& job = conformance_job(),
                                    const Context& context = {});

/// Filters the moves of the job's last operation, which must stay within the filter's tolerance.
std::vector<Finding> check_filter(const Plugin& filter, const Settings& settings = {},
                                  const Job& job = conformance_job(), const Context& context = {});

/// Analyses the job's moves as NC text, and then programs that come with no job.
std::vector<Finding> check_analysis(const Plugin& analysis, const Settings& settings = {},
                                    const Job& job = conformance_job(),
                                    const Context& context = {});

/// Has the machine post sample jobs about the work origin: upright, indexed on each rotary axis,
/// and with the tool's axis turning. It may refuse to turn the axis in a cut, but never do it
/// wrongly. `kezuri check-machine` runs this from the command line.
std::vector<Finding> check_machine(const Plugin& machine, const Settings& settings = {},
                                   const Context& context = {});

/// Compares a job's moves with its program, whose `pose` is set. Each feed move must be found in
/// the other in order, with its tool, speed and feed, and with the tool's first `length` mm within
/// `tolerance`. The program may also lift the tool along its axis and bring it back.
/// Gives an error for the first fault of each kind, and nothing if they agree.
std::vector<Finding> compare_motion(const Job& job, const Program& program, double tolerance,
                                    double length);

}  // namespace kezuri
