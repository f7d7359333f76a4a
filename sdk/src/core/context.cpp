#include "kezuri/context.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <csignal>

namespace kezuri {
namespace {

/// Lets the host name a plugin that overflows this thread's stack, since its handler then needs
/// another. The stack lasts as long as the process, like the pool's threads.
bool give_thread_a_spare_stack() {
  constexpr std::size_t size = 65536;
  stack_t stack{};
  if (sigaltstack(nullptr, &stack) != 0 || (stack.ss_flags & SS_DISABLE) == 0) return false;
  stack = {.ss_sp = new char[size], .ss_size = size};
  return sigaltstack(&stack, nullptr) == 0;
}

}  // namespace

void Context::note(const std::string& message, const std::string& option) const {
  report({.severity = Severity::note, .message = message, .option = option});
}

void Context::warn(const std::string& message, const std::string& option) const {
  report({.severity = Severity::warning, .message = message, .option = option});
}

void Context::stop_if_cancelled() const {
  if (cancelled()) throw Failure(Status::cancelled, "stopped by the user");
}

Context Context::stage(double from, double to) const {
  Context part = *this;
  part.progress = [whole = progress, from, to](double fraction) {
    whole(std::lerp(from, to, fraction));
  };
  return part;
}

Context Context::quiet() const {
  Context silent = *this;
  silent.progress = [](double) {};
  return silent;
}

void Context::parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) const {
  std::atomic<std::size_t> done = 0;
  const std::size_t report_every = count / 200 + 1;
  const auto one = [&](std::size_t index) {
    [[maybe_unused]] thread_local const bool prepared = give_thread_a_spare_stack();
    stop_if_cancelled();
    work(index);
    const std::size_t finished = ++done;
    if (finished % report_every == 0) {
      progress(static_cast<double>(finished) / static_cast<double>(count));
    }
  };
  if (threads == 1 || count < 2) {
    for (std::size_t index = 0; index < count; ++index) one(index);
    return;
  }

  // An outer loop's failure must not end this one early and unnoticed, so it is isolated.
  tbb::task_group_context group(tbb::task_group_context::isolated);
  const auto all = [&] {
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, count, one, group); });
  };
  const int allowed = static_cast<int>(threads);
  if (threads == 0 || tbb::this_task_arena::max_concurrency() <= allowed) {
    all();
  } else {
    tbb::task_arena(allowed).execute(all);
  }
}

}  // namespace kezuri
