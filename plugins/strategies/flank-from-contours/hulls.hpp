// The bulk of the stock goes first, with the tool upright. Its rings are convex, so that no layer
// round one can close up into a slot.
#pragma once

#include "outlines.hpp"

namespace kezuri::flank {

/// In the order to cut them. None if the job has no stock.
std::vector<Ring> hull_rings(const Workspace& space, const Outlines& outlines,
                             const Clearance& clearance, double stepdown);

}  // namespace kezuri::flank
