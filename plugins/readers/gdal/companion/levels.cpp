#include <fmt/core.h>

#include "maps.hpp"

namespace kezuri::maps {
namespace {

constexpr double max_levels = 1000;
constexpr std::size_t max_steps = 20'000'000;

double round_interval(double relief) {
  const double most = relief / 12;
  const double power = std::pow(10, std::floor(std::log10(most)));
  if (most >= 5 * power) return 5 * power;
  return most >= 2 * power ? 2 * power : power;
}

/// A level that meets a vertex is raised a little, so that no line touches itself or another.
std::vector<double> levels_of(const Mesh& sheet, std::optional<double> given) {
  std::vector<double> heights(sheet.vertices.size());
  std::ranges::transform(sheet.vertices, heights.begin(), &Vec3::z);
  std::ranges::sort(heights);
  const double relief = heights.back() - heights.front();
  if (relief < 1e-9)
    throw BadInput("every height in the grid is the same; there is nothing to cut");
  const double interval = given.value_or(round_interval(relief));
  if (relief / interval > max_levels) {
    throw BadInput(fmt::format("an interval of {} gives more than the limit of {} levels", interval,
                               max_levels),
                   "interval");
  }
  std::vector<double> levels;
  for (int i = 0; i <= relief / interval; ++i) {
    const double level = (std::ceil(heights.front() / interval) + i) * interval;
    const double near = 1e-6 * interval;
    const auto above = std::ranges::upper_bound(heights, level + near);
    if (above == heights.end() || above == heights.begin()) continue;
    const bool meets = above[-1] >= level - near;
    levels.push_back(meets ? std::min((level + *above) / 2, level + interval / 10) : level);
  }
  if (levels.empty()) {
    throw BadInput(fmt::format("no multiple of {} lies between the heights {} and {}", interval,
                               heights.front(), heights.back()),
                   "interval");
  }
  return levels;
}

/// Across one triangle, with higher ground on the left. An edge is its lower and its upper vertex.
struct Step {
  std::uint64_t from = 0, to = 0;
};

void trace(std::vector<Step>& steps, const Mesh& sheet, double level,
           std::vector<std::vector<Vec3>>& lines) {
  const auto point_on = [&](std::uint64_t edge) {
    const Vec3 low = sheet.vertices[edge >> 32U];
    const Vec3 high = sheet.vertices[edge & UINT32_MAX];
    return at_height(mix(low, high, (level - low.z) / (high.z - low.z)).xy(), level);
  };
  std::ranges::sort(steps, {}, &Step::from);
  const std::size_t count = steps.size();
  std::vector<std::size_t> next(count, count);
  std::vector<bool> is_led_to(count + 1);
  for (std::size_t i = 0; i < count; ++i) {
    const auto found = std::ranges::lower_bound(steps, steps[i].to, {}, &Step::from);
    if (found != steps.end() && found->from == steps[i].to) next[i] = found - steps.begin();
    is_led_to[next[i]] = true;
  }
  std::vector<bool> done(count);
  for (const bool rings : {false, true}) {
    for (std::size_t first = 0; first < count; ++first) {
      if (done[first] || is_led_to[first] != rings) continue;
      std::vector<Vec3>& line = lines.emplace_back(1, point_on(steps[first].from));
      for (std::size_t i = first; i < count && !done[i]; i = next[i]) {
        line.push_back(point_on(steps[i].to));
        done[i] = true;
      }
    }
  }
}

}  // namespace

std::vector<std::vector<Vec3>> contours_on(const Mesh& sheet, std::optional<double> interval,
                                           const Context& context) {
  const std::vector<double> levels = levels_of(sheet, interval);
  std::vector<std::vector<Step>> steps(levels.size());
  std::size_t total = 0;
  for (const auto& corners : sheet.triangles) {
    const auto height = [&](std::size_t k) { return sheet.vertices[corners[k % 3]].z; };
    const auto [low, high] = std::minmax({height(0), height(1), height(2)});
    for (auto level = std::ranges::upper_bound(levels, low); level != levels.end() && *level < high;
         ++level) {
      Step& step = steps[level - levels.begin()].emplace_back();
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint64_t a = corners[k];
        const std::uint64_t b = corners[(k + 1) % 3];
        if (height(k) > *level && height(k + 1) < *level) step.from = b << 32U | a;
        if (height(k) < *level && height(k + 1) > *level) step.to = a << 32U | b;
      }
      if (++total <= max_steps) continue;
      throw BadInput(
          fmt::format("the contours pass the limit of {} points; raise 'interval'", max_steps));
    }
  }
  std::vector<std::vector<Vec3>> lines;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    context.stop_if_cancelled();
    trace(steps[i], sheet, levels[i], lines);
  }
  return lines;
}

}  // namespace kezuri::maps
