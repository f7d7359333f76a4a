// STEP and IGES, read and meshed by OpenCASCADE.
#pragma once

#include <Message_ProgressIndicator.hxx>
#include <TopoDS_Face.hxx>
#include <atomic>
#include <gp_XYZ.hxx>

#include "kezuri/context.hpp"
#include "kezuri/job.hpp"

namespace kezuri::cad {

struct Model {
  TopoDS_Shape shape;               ///< In millimetres, with an assembly's parts in their places.
  double unit = 1;                  ///< Millimetres in the unit that the file is written in.
  std::vector<std::string> losses;  ///< What could not be read or meshed.
};

Model read_model(const std::string& file, const Context& context);

/// In the file's own unit. Its deviation is measured, and within `tolerance` mm if that can be had.
Part mesh_model(Model& model, double tolerance, const Context& context);

struct FaceMesh {
  std::vector<Triangle> triangles;
  double deviation = 0;
};

/// Divides the rough mesh of a face that has no location. `count` sums the triangles of all faces.
FaceMesh refined_mesh(const TopoDS_Face& face, double tolerance, std::atomic<std::size_t>& count,
                      const Context& context);

/// Throws BadInput past the limit.
void check_triangle_count(std::size_t count);

inline Vec3 vec(const gp_XYZ& xyz) { return {xyz.X(), xyz.Y(), xyz.Z()}; }

/// Lets OpenCASCADE's long steps hear that the user has asked to stop.
class StopSignal : public Message_ProgressIndicator {
 public:
  explicit StopSignal(const Context& context) : context_(context) {}

 private:
  bool UserBreak() override { return context_.cancelled(); }
  void Show(const Message_ProgressScope& /*scope*/, bool /*force*/) override {}

  const Context& context_;
};

}  // namespace kezuri::cad
