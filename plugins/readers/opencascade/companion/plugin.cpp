#include "kezuri/plugin.hpp"

#include <fmt/core.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_ThreadPool.hxx>
#include <mutex>

#include "../keys.hpp"
#include "cad.hpp"

namespace kezuri::cad {
namespace {

struct Reader : CadKeys {
  void report(const std::vector<std::string>& losses, const Context& context) const {
    if (losses.empty()) return;
    const std::string more =
        losses.size() > 1 ? fmt::format(", and {} more such faults", losses.size() - 1) : "";
    const std::string fault = fmt::format("the model is not whole: {}{}", losses.front(), more);
    if (allow_missing_faces) return context.warn(fault + "; the tool may cut through the gap");
    throw BadInput(fault + "; mend it and export it again, or set 'allow_missing_faces: true'");
  }

  Part read(const Task& task) const {
    // OpenCASCADE's readers keep their state in globals.
    static std::mutex one_at_a_time;
    const std::scoped_lock lock(one_at_a_time);
    Message::DefaultMessenger()->ChangePrinters().Clear();
    OSD_Parallel::SetUseOcctThreads(true);
    OSD_ThreadPool::DefaultPool(task.threads == 0 ? -1 : static_cast<int>(task.threads));
    try {
      Model model = read_model(task.file, task);
      if (!allow_missing_faces) report(model.losses, task);
      Part part = mesh_model(model, task.tolerance, task);
      report(model.losses, task);
      return part;
    } catch (const Standard_Failure& failure) {
      throw BadInput(fmt::format("OpenCASCADE cannot follow its geometry ({} {}); export it again",
                                 failure.DynamicType()->Name(), failure.GetMessageString()));
    }
  }
};

}  // namespace
}  // namespace kezuri::cad

KEZURI_EXPORT(kezuri::cad::Reader)
