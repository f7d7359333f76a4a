#include "series.hpp"

namespace kezuri::flank {
namespace {

/// Calls `visit(index, distance)` for the stations within `width` of `middle`, round the ring.
template <class Visit>
void for_neighbours(std::size_t middle, std::size_t width, std::size_t size, const Visit& visit) {
  width = std::min(width, size);
  for (std::size_t i = 0; i <= 2 * width; ++i) {
    visit((middle + size - width + i) % size,
          std::abs(static_cast<double>(i) - static_cast<double>(width)));
  }
}

Series blurred(const Series& values, const Flags& live, double width) {
  Series result = values;
  for (std::size_t i = 0; i < values.size(); ++i) {
    double sum = 0;
    double weights = 0;
    for_neighbours(i, static_cast<std::size_t>(3 * width) + 1, values.size(),
                   [&](std::size_t other, double distance) {
                     const double weight = live[other] * std::exp(-square(distance / width) / 2);
                     sum += weight * values[other];
                     weights += weight;
                   });
    if (weights > 0) result[i] = sum / weights;
  }
  return result;
}

}  // namespace

Series smoothed(const Series& values, const Flags& live, double width) {
  // Tukey's twicing: what the blur takes away is blurred too, and put back.
  Series result = blurred(values, live, width);
  Series lost = values;
  for (std::size_t i = 0; i < values.size(); ++i) lost[i] -= result[i];
  lost = blurred(lost, live, width);
  for (std::size_t i = 0; i < values.size(); ++i) result[i] += lost[i];
  return result;
}

Series envelope(const Series& values, std::size_t width) {
  const std::size_t size = values.size();
  Series peaks(size);
  for (std::size_t i = 0; i < size; ++i) {
    for_neighbours(i, width, size, [&](std::size_t other, double) {
      peaks[i] = std::max(peaks[i], values[other]);
    });
  }
  Series result(size);
  for (std::size_t i = 0; i < size; ++i) {
    double weights = 0;
    for_neighbours(i, width, size, [&](std::size_t other, double distance) {
      const double weight = static_cast<double>(width + 1) - distance;
      result[i] += weight * peaks[other];
      weights += weight;
    });
    result[i] /= weights;
  }
  return result;
}

std::vector<Stretch> stretches_of(const Flags& steps) {
  const std::size_t size = steps.size();
  if (std::ranges::count(steps, 0) == 0) return {{0, size}};
  std::vector<Stretch> stretches;
  for (std::size_t first = 0; first < size; ++first) {
    if (steps[first] == 0 || steps[(first + size - 1) % size] != 0) continue;
    std::size_t count = 1;
    while (steps[(first + count) % size] != 0) ++count;
    stretches.push_back({first, count});
  }
  return stretches;
}

void flip_short_stretches(Flags& steps, bool value, std::size_t count) {
  Flags matches(steps.size());
  for (std::size_t i = 0; i < steps.size(); ++i) matches[i] = (steps[i] != 0) == value ? 1 : 0;
  for (const Stretch stretch : stretches_of(matches)) {
    if (stretch.count >= std::min(count, steps.size())) continue;
    for (std::size_t i = 0; i < stretch.count; ++i)
      steps[(stretch.first + i) % steps.size()] = value ? 0 : 1;
  }
}

}  // namespace kezuri::flank
