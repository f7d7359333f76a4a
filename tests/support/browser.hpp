// Opens pages in Debian's headless Chromium, from a file and with no network.
#pragma once

#include "support/process.hpp"

namespace kezuri::test {

bool has_browser();

/// Runs `script`, a file of tests/browser, ahead of the page's own modules. The output is the
/// document once it has loaded.
Outcome open_page(std::string page, const std::string& script,
                  const std::vector<std::string>& flags = {});

}  // namespace kezuri::test
