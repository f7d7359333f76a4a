#include "kezuri/host.hpp"

#include <fmt/core.h>

#include <mutex>
#include <thread>

#include "boundary/adopt.hpp"
#include "boundary/lend.hpp"
#include "boundary/validate.hpp"

namespace kezuri {
namespace {

/// One call into a plugin. It lends the context, and gathers what the plugin says.
class Call {
 public:
  explicit Call(const Context& context, std::function<void(const void*)> receive = {})
      : context_(context), receive_(std::move(receive)) {}

  /// On failure, the plugin's last error becomes the exception.
  void make(const std::function<kz_status(const kz_host*)>& function) {
    const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
    const kz_host host{sizeof(kz_host),
                       this,
                       context_.threads > 0 ? context_.threads : cores,
                       &log,
                       &report,
                       &progress,
                       &cancelled,
                       &deliver};
    const kz_status status = function(&host);
    if (own_failure_) std::rethrow_exception(own_failure_);

    Finding cause{.message = "it failed and gave no reason"};
    if (status != KZ_OK && !findings_.empty() && findings_.back().severity == Severity::error) {
      cause = findings_.back();
      findings_.pop_back();
    }
    for (const Finding& finding : findings_) context_.report(finding);
    if (status == KZ_OK) return;
    const bool known = status > KZ_OK && status <= KZ_NOT_APPLICABLE;
    throw Failure(known ? static_cast<Status>(status) : Status::fault, cause.message, cause.option,
                  cause.line);
  }

 private:
  /// No exception may unwind through the plugin, so one is held until it has returned.
  template <class Work>
  static void serve(void* pointer, Work work) noexcept {
    Call& call = *static_cast<Call*>(pointer);
    const std::scoped_lock lock(call.mutex_);
    try {
      work(call);
    } catch (...) {
      call.own_failure_ = std::current_exception();
    }
  }

  static void log(void* self, const char* message) noexcept {
    serve(self, [&](Call& call) { call.context_.log(message == nullptr ? "" : message); });
  }
  static void report(void* self, const kz_finding* finding) noexcept {
    serve(self, [&](Call& call) { call.findings_.push_back(boundary::adopt(finding)); });
  }
  static void progress(void* self, double fraction) noexcept {
    serve(self, [&](Call& call) { call.context_.progress(fraction); });
  }
  static void deliver(void* self, const void* result) noexcept {
    serve(self, [&](Call& call) {
      if (call.receive_) call.receive_(result);
    });
  }
  static std::int32_t cancelled(void* self) noexcept {
    return static_cast<Call*>(self)->context_.cancelled() ? 1 : 0;
  }

  const Context& context_;
  std::function<void(const void*)> receive_;
  std::mutex mutex_;
  std::vector<Finding> findings_;
  std::exception_ptr own_failure_;
};

template <class C>
auto result_of(const Context& context, const std::function<kz_status(const kz_host*)>& function) {
  std::optional<decltype(boundary::adopt(static_cast<const C*>(nullptr)))> result;
  Call(context, [&](const void* lent) {
    result = boundary::adopt(static_cast<const C*>(lent));
  }).make(function);
  if (!result) throw Failure(Status::fault, "it reported success but delivered no result");
  boundary::validate(*result);
  return std::move(*result);
}

template <class C>
auto run(const kz_plugin& entry, const void* instance, const Task& task,
         std::initializer_list<std::uint32_t> kinds) {
  if (std::ranges::find(kinds, entry.kind) == kinds.end()) {
    throw Failure(Status::fault, "it was called as another kind of plugin");
  }
  boundary::Lender lender;
  const kz_task lent = lender.lend(task);
  return result_of<C>(task, [&](const kz_host* host) { return entry.run(instance, host, &lent); });
}

void require_whole(const Plugin& plugin) {
  const kz_plugin& entry = plugin.entry;
  const bool callable =
      entry.create != nullptr && entry.destroy != nullptr && entry.run != nullptr &&
      (entry.kind != KZ_MACHINE || (entry.describe != nullptr && entry.pose != nullptr));
  const bool known =
      entry.kind <= KZ_ANALYSIS && std::ranges::all_of(plugin.options, [](const Option& option) {
        return option.type <= OptionType::config;
      });
  if (plugin.name.empty()) throw Failure(Status::fault, "one of its plugins has no name");
  if (!known) {
    throw Failure(Status::fault, fmt::format("plugin '{}' needs a newer Kezuri", plugin.name));
  }
  if (!callable)
    throw Failure(Status::fault, fmt::format("plugin '{}' lacks a function", plugin.name));
}

}  // namespace

std::vector<Plugin> plugins_in(const kz_library* library) {
  if (library == nullptr) throw Failure(Status::fault, "it could not describe its plugins");
  const kz_library whole = boundary::widened(library);
  if (whole.abi_version != KZ_ABI_VERSION) {
    throw Failure(Status::fault,
                  fmt::format("it was built for plugin ABI {}, and this Kezuri speaks ABI {}; "
                              "rebuild it against this release's SDK",
                              whole.abi_version, KZ_ABI_VERSION));
  }
  std::vector<Plugin> plugins;
  for (std::size_t i = 0; whole.plugins.data != nullptr && i < whole.plugins.count; ++i) {
    const auto* entry = static_cast<const kz_plugin*>(boundary::element_of(whole.plugins, i));
    require_whole(plugins.emplace_back(Plugin{boundary::adopt(entry), boundary::widened(entry)}));
  }
  return plugins;
}

PluginInstance::PluginInstance(const Plugin& plugin, Settings settings, const Context& context)
    : entry_(plugin.entry) {
  for (const Option& option : plugin.options) {
    if (option.fallback && settings.find(option.name) == nullptr) {
      settings.set({option.name, option.fallback->numbers, option.fallback->texts});
    }
  }
  boundary::Lender lender;
  const kz_array lent = lender.lend(settings);
  void* instance = nullptr;
  Call(context).make([&](const kz_host* host) { return entry_.create(host, &lent, &instance); });
  instance_.reset(instance, entry_.destroy);
}

void PluginInstance::check(const Task& task) const {
  if (entry_.check == nullptr) return;
  boundary::Lender lender;
  const kz_task lent = lender.lend(task);
  Call(task).make([&](const kz_host* host) { return entry_.check(instance_.get(), host, &lent); });
}

Part PluginInstance::read(const Task& task) const {
  return run<kz_part>(entry_, instance_.get(), task, {KZ_READER});
}

ToolPath PluginInstance::path(const Task& task) const {
  return run<kz_path>(entry_, instance_.get(), task, {KZ_STRATEGY, KZ_FILTER});
}

NcText PluginInstance::post(const Task& task) const {
  return run<kz_nc_text>(entry_, instance_.get(), task, {KZ_MACHINE});
}

Analysis PluginInstance::analyze(const Task& task) const {
  return run<kz_analysis>(entry_, instance_.get(), task, {KZ_ANALYSIS});
}

MachineFacts PluginInstance::describe(const Context& context) const {
  if (entry_.describe == nullptr) throw Failure(Status::fault, "it is not a machine");
  return result_of<kz_machine_facts>(
      context, [&](const kz_host* host) { return entry_.describe(instance_.get(), host); });
}

Pose PluginInstance::pose(const Axes& axes, std::uint32_t block_flags) const {
  return boundary::pose_from(entry_.pose, instance_.get(), axes, block_flags);
}

}  // namespace kezuri
