// The surface of the stock that is left, for the report to draw. No check depends on it.
#pragma once

#include "stock_patch.hpp"

namespace kezuri::verify {

/// Keeps as many of the patches' columns as give a mesh of about 200,000 triangles.
class StockSurface {
 public:
  /// `corners` are those of all the patches.
  StockSurface(const Box& stock, const std::vector<Vec2>& corners, double pitch);

  /// Each patch may come from its own thread.
  void keep(const StockPatch& patch, Vec2 corner);

  /// Closed, with any undercuts. Floors have their true height; walls are within a column's width.
  Mesh mesh(const Context& context) const;

 private:
  Box stock_;
  double pitch_;
  std::size_t stride_ = 1;
  Vec2 first_{infinity, infinity};  ///< The least corner.
  std::size_t width_ = 0;
  std::vector<Column> columns_;  ///< Row by row, with an empty border.
};

}  // namespace kezuri::verify
