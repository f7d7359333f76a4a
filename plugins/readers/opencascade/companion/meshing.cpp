#include <fmt/core.h>

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <map>

#include "cad.hpp"
#include "kezuri/text.hpp"

namespace kezuri::cad {
namespace {

constexpr std::size_t max_faces = 1'000'000;
constexpr double max_size_over_tolerance = 1e6;

std::vector<TopoDS_Face> faces_of(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Face> faces;
  for (TopExp_Explorer explorer(shape, TopAbs_FACE); explorer.More(); explorer.Next()) {
    faces.push_back(TopoDS::Face(explorer.Current()));
    if (faces.size() <= max_faces) continue;
    throw BadInput(fmt::format("it passes the limit of {} faces; export less of it", max_faces));
  }
  if (faces.empty()) throw BadInput("it holds no surfaces; export the model as solids or surfaces");
  return faces;
}

double largest_curved_face(const std::vector<TopoDS_Face>& faces) {
  double size = 0;
  for (const TopoDS_Face& face : faces) {
    Bnd_Box box;
    BRepBndLib::Add(face, box, false);
    if (box.IsOpen()) throw BadInput("it holds a surface without bounds; trim it or leave it out");
    if (BRepAdaptor_Surface(face, false).GetType() == GeomAbs_Plane) continue;
    size = std::max(size, std::sqrt(box.SquareExtent()));
  }
  return size;
}

void mesh_roughly(const TopoDS_Shape& shape, double size, double tolerance,
                  const Context& context) {
  if (!(size <= max_size_over_tolerance * tolerance)) {
    throw BadInput(fmt::format(
        "a curved face {:.4g} mm across is too large to mesh to {:.3g} mm; raise the tolerance, or "
        "make the part smaller with 'scale' or 'fit'",
        size, tolerance));
  }
  IMeshTools_Parameters wanted;
  wanted.Deflection = tolerance / 2;
  wanted.DeflectionInterior = std::max(tolerance / 2, size / 1000);
  wanted.Angle = radians(30);
  wanted.InParallel = true;
  const Handle(StopSignal) signal = new StopSignal(context);
  const BRepMesh_IncrementalMesh mesher(shape, wanted, signal->Start());
  context.stop_if_cancelled();
}

/// Moves a face's triangles to its place in the assembly, and into the file's unit.
void add_placed(const TopoDS_Face& face, const FaceMesh& mesh, double unit,
                std::vector<Triangle>& triangles) {
  check_triangle_count(triangles.size() + mesh.triangles.size());
  const gp_Trsf& place = face.Location().Transformation();
  const bool reversed = (face.Orientation() == TopAbs_REVERSED) != place.IsNegative();
  for (Triangle t : mesh.triangles) {
    for (Vec3& p : t) p = vec(gp_Pnt(p.x, p.y, p.z).Transformed(place).XYZ()) / unit;
    if (reversed) std::swap(t[1], t[2]);
    if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0]) triangles.push_back(t);
  }
}

/// The mesher may leave out a face, or a part of one, and say nothing.
std::optional<std::string> hole_in(const TopoDS_Face& face, const FaceMesh& mesh,
                                   double tolerance) {
  double meshed_area = 0;
  for (const auto& [a, b, c] : mesh.triangles) meshed_area += length(cross(b - a, c - a)) / 2;
  meshed_area *= square(face.Location().Transformation().ScaleFactor());
  GProp_GProps whole;
  GProp_GProps rim;
  BRepGProp::SurfaceProperties(face, whole);
  BRepGProp::LinearProperties(face, rim);
  const double area = std::abs(whole.Mass());
  if (meshed_area >= 0.9 * area - tolerance * rim.Mass()) return std::nullopt;
  const Vec3 middle = vec(whole.CentreOfMass().XYZ());
  return fmt::format("{:.3g} of the {:.3g} mm² of the face at X {}, Y {}, Z {} mm cannot be meshed",
                     area - meshed_area, area, format_number(middle.x, 2),
                     format_number(middle.y, 2), format_number(middle.z, 2));
}

}  // namespace

Part mesh_model(Model& model, double tolerance, const Context& context) {
  const std::vector<TopoDS_Face> faces = faces_of(model.shape);
  // The copies of a part in an assembly share their faces.
  std::vector<TopoDS_Face> distinct;
  std::map<const void*, std::size_t> index_of;
  double stretch = 0;
  for (const TopoDS_Face& face : faces) {
    if (index_of.try_emplace(face.TShape().get(), distinct.size()).second) distinct.push_back(face);
    stretch = std::max(stretch, std::abs(face.Location().Transformation().ScaleFactor()));
  }
  tolerance /= stretch;
  mesh_roughly(model.shape, largest_curved_face(distinct), tolerance, context);

  std::vector<FaceMesh> meshes(distinct.size());
  std::vector<std::optional<std::string>> holes(distinct.size());
  std::atomic<std::size_t> count = 0;
  context.parallel_for(distinct.size(), [&](std::size_t i) {
    const TopoDS_Face in_own_frame = TopoDS::Face(distinct[i].Located({}));
    meshes[i] = refined_mesh(in_own_frame, tolerance, count, context);
    holes[i] = hole_in(distinct[i], meshes[i], tolerance);
  });
  double deviation = tolerance / 2;  // Of the edges of flat faces.
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    if (holes[i]) model.losses.push_back(*holes[i]);
    deviation = std::max(deviation, meshes[i].deviation);
  }
  deviation *= stretch;
  std::vector<Triangle> triangles;
  for (const TopoDS_Face& face : faces) {
    context.stop_if_cancelled();
    add_placed(face, meshes[index_of.at(face.TShape().get())], model.unit, triangles);
  }
  return {.mesh = weld(triangles), .unit = model.unit, .deviation = deviation / model.unit};
}

}  // namespace kezuri::cad
