// STL, and the checks that stand before the OBJ and 3MF libraries.
#include <zip.h>

#include "targets.hpp"

namespace kezuri::fuzz {
namespace {

constexpr auto content_types =
    R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>)";

constexpr auto relations =
    R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="r" Target="/3D/3dmodel.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)";

constexpr auto one_triangle =
    R"(<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<resources><object id="1" type="model"><mesh><vertices><vertex x="0" y="0" z="0"/>
<vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices>
<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources>
<build><item objectid="1"/></build></model>)";

/// Our check reads every model in the archive. The library reads only the one that is sound.
std::string packed_beside_a_model(std::string_view xml) {
  constexpr auto file = "part.3mf";
  std::remove(file);
  zip_t* archive = zip_open(file, ZIP_CREATE, nullptr);
  const auto add = [&](const char* name, std::string_view text) {
    const zip_int64_t entry =
        zip_file_add(archive, name, zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, entry, ZIP_CM_STORE, 0);
  };
  add("3D/spare.model", xml);
  add("[Content_Types].xml", content_types);
  add("_rels/.rels", relations);
  add("3D/3dmodel.model", one_triangle);
  require(zip_close(archive) == 0, "the scratch folder takes an archive");
  return file;
}

bool reads_as_mesh(const std::string& reader, const std::string& file) {
  return accepts([&] {
    const Mesh mesh = read_with(reader, file).mesh;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      const auto [a, b, c] = mesh.triangle(i);
      require(a != b && b != c && c != a, "a triangle has three different corners");
    }
  });
}

}  // namespace

bool try_models(const std::string& input) {
  if (input.starts_with("<model")) return reads_as_mesh("3mf", packed_beside_a_model(input));
  const std::string file = saved("part", input);
  return reads_as_mesh("stl", file) || reads_as_mesh("obj", file);
}

}  // namespace kezuri::fuzz
