#include "../companion.hpp"
#include "keys.hpp"

namespace kezuri::cad {
namespace {

struct OpenCascade : CadKeys {
  Part read(const Task& task) const {
    Settings settings;
    settings.set("allow_missing_faces", allow_missing_faces ? 1 : 0);
    return read_with_companion(name, "libocct-data-exchange-dev", settings, task);
  }
};

}  // namespace
}  // namespace kezuri::cad

KEZURI_EXPORT(kezuri::cad::OpenCascade)
