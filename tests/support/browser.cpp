#include "support/browser.hpp"

#include "support/files.hpp"

namespace kezuri::test {

bool has_browser() {
  return run_command({"sh", "-c", "command -v chromium-headless-shell"}).status == 0;
}

Outcome open_page(std::string page, const std::string& script,
                  const std::vector<std::string>& flags) {
  const std::filesystem::path folder = source_dir() / "tests/browser";
  page.insert(page.find("</head>"),
              "<script type=\"module\">\n" + contents_of(folder / script) + "</script>\n");
  const Scratch scratch;
  std::vector<std::string> words{"timeout", "300", folder / "chromium.sh", "--dump-dom",
                                 "--window-size=1400,900"};
  words.insert(words.end(), flags.begin(), flags.end());
  words.push_back("file://" + scratch.write("page.html", page).string());
  return run_command(std::move(words));
}

}  // namespace kezuri::test
