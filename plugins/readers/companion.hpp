// Kezuri loads every plugin at start-up, and a heavy library would slow every command. So such a
// reader is a thin plugin that declares the options, and a companion that does the work. The
// companion is a plugin too, in the folder "libraries" beside the first, where nothing searches.
#pragma once

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "kezuri/host.hpp"

namespace kezuri {

/// Loads libraries/NAME.so and has it read the task's file. `packages` are what it is built from.
inline Part read_with_companion(const std::string& name, const std::string& packages,
                                const Settings& settings, const Task& task) {
  static const char landmark = 0;
  Dl_info self{};
  dladdr(&landmark, &self);
  const auto file =
      std::filesystem::path(self.dli_fname).parent_path() / "libraries" / (name + ".so");
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = library == nullptr ? nullptr : dlsym(library, KZ_ENTRY_SYMBOL);
  if (entry == nullptr) {
    throw BadInput(fmt::format(
        "this kind of file needs an optional part of Kezuri: install the package kezuri-{}, or "
        "install {} and build Kezuri again ({})",
        name, packages, dlerror()));
  }
  const Plugin plugin = plugins_in(reinterpret_cast<decltype(&kezuri_library)>(entry)()).at(0);
  return PluginInstance(plugin, settings, task).read(task);
}

}  // namespace kezuri
